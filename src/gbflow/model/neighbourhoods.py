"""What a network's links say of its attributes. `space` is always centred."""

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.scaling import unit_rows, unit_spread
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.spline import Spline
from gbflow.model import tuning

STANDARD_ERRORS = 3  # beyond chance
FAINTEST_AGREEMENT = 0.03  # on a large graph, even a useless trace is beyond chance
SMOOTHER = Spline(1 / 9)  # a walk that returns home one step in ten
SMOOTHING_ERROR = 1e-2
CONTEXT_DIMENSIONS = 32
RIDGE = 1e-3  # indicators of one category sum to a constant


def agreement(graph: Graph, space: Array) -> float:
    """The correlation of neighbours' attributes (Moran's I), or 0 if chance could explain it."""
    if not graph.n_edges or not space.any():
        return 0
    spreads, weights = space.std(axis=0), graph.adjacency.data
    standard = space / spreads
    products = np.einsum("ij,ij->j", standard, graph.adjacency @ standard)
    scores = products / np.sqrt(2 * weights @ weights)
    correlations = standard.T @ standard / len(standard)
    strongest = max(scores.max() - 1, scores.sum() / np.linalg.norm(correlations))
    if strongest <= STANDARD_ERRORS or products.max() < FAINTEST_AGREEMENT * weights.sum():
        return 0
    return max(np.average(products, weights=spreads**2) / weights.sum(), 1e-9)


def context(graph: Graph, space: Array) -> Array:
    """The attributes smoothed over the graph, in the directions that survive that best."""
    smooth = SMOOTHER.filter(graph, np.arange(graph.n_nodes), space, SMOOTHING_ERROR).astype(float)
    blend = unit_spread(smooth) + tuning.OWN_SHARE * space
    if blend.shape[1] <= CONTEXT_DIMENSIONS:
        return unit_spread(blend)
    blend = unit_spread(unit_rows(blend))
    directions = np.linalg.eigh(blend.T @ blend)[1][:, -CONTEXT_DIMENSIONS:]
    return unit_rows(blend @ directions)


def neighbours_mean(graph: Graph, space: Array) -> Array | None:
    """The neighbours' mean attributes, in the directions where they vary more than chance allows.

    Those are where a node's neighbours are like each other, whether or not they are like the
    node. Each direction is shrunk by its share of noise. None if there is no such direction.
    """
    from scipy.linalg import eigh

    several = np.diff(graph.adjacency.indptr) > 1
    if several.sum() < 2 or not space.any():
        return None
    degrees = np.where(graph.degrees > 0, graph.degrees, 1)
    means = graph.adjacency @ space / degrees[:, None]
    means -= means.mean(axis=0)
    observed = means[several].T @ means[several]
    by_chance = (space.T * (graph.adjacency.power(2) @ (several / degrees**2))) @ space
    ridge = RIDGE * np.trace(by_chance) / len(by_chance) * np.eye(len(by_chance))
    if not ridge.any():
        return None
    ratios, directions = eigh(observed + ridge, by_chance + ridge)
    edge = (1 + tuning.NOISE_MARGIN * np.sqrt(space.shape[1] / several.sum())) ** 2
    kept = ratios > edge
    if not kept.any():
        return None
    return unit_spread(
        means @ directions[:, kept] * (1 - edge / ratios[kept]) / ratios[kept] ** 0.5
    )
