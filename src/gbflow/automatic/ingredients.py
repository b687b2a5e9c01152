"""The kernels that the default model mixes, for each kind of data."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.automatic import graph_kernels
from gbflow.coordinates.scaling import unit_rows, unit_spread
from gbflow.errors import InputError
from gbflow.graphs.graph import Graph
from gbflow.kernels.base import Kernel
from gbflow.kernels.features import FeatureKernel, Similarity
from gbflow.kernels.spline import Spline
from gbflow.recipe import INGREDIENTS

SIMILARITY_GRAPH = 0.6  # neighbours so alike that the graph only restates the attributes
SMOOTHER = Spline(1 / 9)
CONTEXT_DIMENSIONS = 32
OWN_SHARE = 0.3  # of a node's unsmoothed attributes in its context
ATTRIBUTE_DECAY = 0.35  # the exponent at a typical distance
NETWORK_NOISES = (0.3, 1.0)


@dataclass(frozen=True)
class Ingredient:
    """A kernel whose weight is either `low` or `high`; the latter with prior `chance`."""

    kernel: Kernel
    low: float = 0.05
    high: float = 1.0
    chance: float = 0.5


@dataclass(frozen=True, eq=False)
class Menu:
    """What the default model may use on one data set, before it has seen a label."""

    ingredients: dict[str, Ingredient]
    noises: tuple[float, ...]
    space: Array | None = None  # centred coordinates, in which discriminants are sought
    shrinkage: float = 0.05
    is_table: bool = False  # the graph only restates the attributes
    rivals: bool = False  # whether to pick one mixture rather than average them


def menu_for(graph: Graph, coordinates: Array | None) -> Menu:
    if coordinates is None:
        return Menu({"graph": Ingredient(graph_kernels.alone(graph), low=1)}, NETWORK_NOISES)
    varying = np.ptp(coordinates, axis=0) > 0
    coordinates = coordinates[:, varying] if varying.any() and not varying.all() else coordinates
    space = unit_spread(coordinates.astype(float))
    attributes = attribute_kernel(coordinates)
    agreement = 1 if graph.radii is not None else _agreement(graph, space)
    if agreement > SIMILARITY_GRAPH:
        ingredients = {
            "graph": Ingredient(graph_kernels.for_points(graph, coordinates), chance=0.4),
            "attributes": Ingredient(attributes),
        }
        if graph.radii is not None:
            ingredients["density"] = Ingredient(Similarity(np.log(graph.radii), alpha=0.5), 0, 0.5)
        return Menu(ingredients, (0.03, 0.1, 0.3), space, is_table=True)
    if not agreement:  # then they cannot both follow the classes
        ingredients = {
            "graph": Ingredient(graph_kernels.alone(graph), 0, 1, 0.7),
            "attributes": Ingredient(attributes, 0, 1, 0.2),
        }
        return Menu(ingredients, (0.03, 0.1, *NETWORK_NOISES), space, rivals=True)
    context = _context(graph, space)
    ingredients = {
        "graph": Ingredient(graph_kernels.beside_context(graph), 0.02, 1, 0.9),
        "attributes": Ingredient(attributes),
        "context": Ingredient(Similarity(context, alpha=0.25), 0.02, 0.4, 0.9),
    }
    return Menu(ingredients, NETWORK_NOISES, context - context.mean(axis=0), shrinkage=0.9)


def prior_ingredients(graph: Graph, priors: Mapping[str, Kernel]) -> dict[str, Ingredient]:
    """A prior starts with the credit that its agreement with the graph earns it."""
    for name, kernel in priors.items():
        if name in INGREDIENTS or not isinstance(kernel, Kernel):
            raise InputError(
                f"The prior {name!r} must be a kernel, such as Partition(groups), "
                f"and be named something other than {', '.join(INGREDIENTS)}."
            )
    return {
        name: Ingredient(kernel, 0, 1 / (kernel.peak(graph) or 1), _credit(graph, kernel))
        for name, kernel in priors.items()
    }


def attribute_kernel(coordinates: Array) -> Kernel:
    first, second = np.random.default_rng(0).integers(len(coordinates), size=(2, 2000))
    typical = np.abs(coordinates[first] - coordinates[second]).sum(axis=1, dtype=float).mean()
    return Similarity(coordinates, float(f"{ATTRIBUTE_DECAY / (typical or 1):.3g}"), "cityblock")


def _agreement(graph: Graph, space: Array) -> float:
    """The correlation of neighbours' attributes (Moran's I), or 0 if chance could explain it."""
    if not graph.n_edges or not space.any():
        return 0
    spreads, weights = space.std(axis=0), graph.adjacency.data
    standard = space / spreads
    products = np.einsum("ij,ij->j", standard, graph.adjacency @ standard)
    scores = products / np.sqrt(2 * weights @ weights)
    correlations = standard.T @ standard / len(standard)
    significant = max(scores.max() - 1, scores.sum() / np.linalg.norm(correlations)) > 3
    if not significant or products.max() < 0.03 * weights.sum():
        return 0
    return max(np.average(products, weights=spreads**2) / weights.sum(), 1e-9)


def _context(graph: Graph, space: Array) -> Array:
    """The attributes smoothed over the graph, in the directions that survive smoothing best."""
    smooth = SMOOTHER.filter(graph, np.arange(graph.n_nodes), space, tol=1e-2).astype(float)
    context = unit_spread(smooth) + OWN_SHARE * space
    if context.shape[1] <= CONTEXT_DIMENSIONS:
        return unit_spread(context)
    context = unit_spread(unit_rows(context))
    directions = np.linalg.eigh(context.T @ context)[1][:, -CONTEXT_DIMENSIONS:]
    return unit_rows(context @ directions)


def _credit(graph: Graph, kernel: Kernel) -> float:
    """Half of how much more alike the prior finds neighbours than strangers, from 0 to 1."""
    if not isinstance(kernel, FeatureKernel) or not graph.n_edges:
        return 0.25
    pairs = 1000
    edges = np.random.default_rng(0).integers(graph.adjacency.nnz, size=pairs)
    tails = np.searchsorted(graph.adjacency.indptr, edges, side="right") - 1
    ends = np.concatenate([tails, graph.adjacency.indices[edges]])
    block = kernel.gram(graph, ends)[:pairs, pairs:]
    agreement = (block.diagonal().mean() - block.mean()) / max(1 - block.mean(), 1e-9)
    return float(np.clip(agreement - 0.05, 0.02, 1) / 2)
