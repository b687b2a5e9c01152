"""All that the default model knows of a data set before it has seen a label."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.automatic.ingredients import Setting
from gbflow.coordinates.blocks import Block
from gbflow.coordinates.scaling import unit_rows, unit_spread
from gbflow.graphs.graph import Graph
from gbflow.kernels.spline import Spline

SIMILARITY_GRAPH = 0.6  # neighbours so alike that the graph only restates the attributes
SMOOTHER = Spline(1 / 9)
CONTEXT_DIMENSIONS = 32
OWN_SHARE = 0.3  # of a node's unsmoothed attributes in its context


class Given(NamedTuple):
    nodes: Array
    classes: Array  # (labels, classes): 1 for a node's own class, else 0


@dataclass(frozen=True, eq=False)
class Scene:
    graph: Graph
    coordinates: Array  # with no columns, if there are no attributes
    blocks: Sequence[Block] = ()

    @cached_property
    def setting(self) -> Setting:
        if not self.coordinates.size:
            return Setting.LINKS
        agreement = 1 if self.graph.radii is not None else _agreement(self.graph, self.space)
        if agreement > SIMILARITY_GRAPH:
            return Setting.TABLE
        return Setting.ALIKE if agreement else Setting.UNRELATED

    @cached_property
    def varying(self) -> Array:
        """The coordinates without the constant ones."""
        varies = np.ptp(self.coordinates, axis=0) > 0
        return self.coordinates if varies.all() or not varies.any() else self.coordinates[:, varies]

    @cached_property
    def space(self) -> Array:
        """The coordinates centred, with a mean squared length of 1."""
        return unit_spread(self.varying.astype(float))

    @cached_property
    def context(self) -> Array:
        """The attributes smoothed over the graph, in the directions that survive that best."""
        everywhere = np.arange(self.graph.n_nodes)
        smooth = SMOOTHER.filter(self.graph, everywhere, self.space, tol=1e-2).astype(float)
        context = unit_spread(smooth) + OWN_SHARE * self.space
        if context.shape[1] <= CONTEXT_DIMENSIONS:
            return unit_spread(context)
        context = unit_spread(unit_rows(context))
        directions = np.linalg.eigh(context.T @ context)[1][:, -CONTEXT_DIMENSIONS:]
        return unit_rows(context @ directions)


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
