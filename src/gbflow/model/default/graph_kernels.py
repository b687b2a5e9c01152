"""The default model's graph kernel: a spline that reaches across the data."""

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.graph import DENSE_UP_TO, Graph
from gbflow.method.graphs.neighbours import nearest
from gbflow.method.graphs.sampling import representative_rows
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import FeatureGraph
from gbflow.method.kernels.normalized import Normalized
from gbflow.method.kernels.shortened import Shortened
from gbflow.method.kernels.sketched import Sketched
from gbflow.method.kernels.spline import Spline
from gbflow.method.kernels.stored import Cached
from gbflow.model import tuning

TOLERANCE = 0.01
# A ripple on the spectrum harms less than a dropped entry. At this multiple of the tolerance it
# saves a fifth of the sweeps, and cost no data set over 0.1 points.
RIPPLE = 5
WHOLE_UP_TO = 200_000
LANDMARKS = (30_000, 8_000, DENSE_UP_TO)


def alone(graph: Graph) -> Kernel:
    """For a graph that decides the labels by itself, so that its far entries must survive."""
    return _spline(graph, tuning.EPSILON, 2, min(TOLERANCE, 1000 / graph.n_nodes))


def beside_context(graph: Graph) -> Kernel:
    """More local, since smoothed attributes carry the labels far."""
    return _spline(graph, 2 * tuning.EPSILON, 1, TOLERANCE / 10)


def for_points(graph: Graph, points: Array) -> Kernel:
    """For a similarity graph, whose hops shrink as rows are added.

    A spline reaches about 1/√ε hops. So ε falls as the data gets wider in hops; and where that
    would be slow, the kernel comes from a graph of landmark rows, each row at its nearest.
    """
    if graph.origin is None or graph.radii is None or not graph.built_from(points):
        return _spline(graph, tuning.EPSILON, 2, TOLERANCE)
    size = graph.n_nodes
    spread = float(np.sqrt(points.var(axis=0, dtype=float).sum()))
    if size <= 2 * DENSE_UP_TO or (
        size <= WHOLE_UP_TO and spread <= tuning.MOST_HOPS * graph.radii.mean()
    ):
        return _reaching(graph, spread)
    k, shuffled = graph.origin.k, points[np.random.default_rng(0).permutation(size)[: LANDMARKS[0]]]
    for count in (count for count in LANDMARKS if 2 * count <= size):
        radii = nearest(shuffled[:count], shuffled[:100], min(k + 1, count)).distances[:, -1]
        if spread <= tuning.MOST_HOPS * radii.mean():
            break
    landmarks = points[representative_rows(points, count)]
    small = Graph.from_points(landmarks, k=k, seed=graph.origin.seed)
    return FeatureGraph(
        small, _reaching(small, spread), nearest(landmarks, points, 1).indices[:, 0]
    )


def _reaching(graph: Graph, spread: float) -> Kernel:
    assert graph.radii is not None
    if (
        graph.n_nodes > 2 * DENSE_UP_TO
    ):  # at most tuning.MOST_HOPS wide, and a steeper spline is slow
        return _spline(graph, tuning.EPSILON, 2, TOLERANCE)
    hops = max(spread / graph.radii.mean(), tuning.USUAL_HOPS)
    epsilon = max(tuning.EPSILON * (tuning.USUAL_HOPS / hops) ** 2, tuning.SMALLEST_EPSILON)
    return _spline(graph, float(f"{epsilon:.2g}"), 2, TOLERANCE)


def _spline(graph: Graph, epsilon: float, power: int, tol: float) -> Kernel:
    spline = Spline(epsilon, power)
    if graph.dense or epsilon < tuning.EPSILON:  # a steeper spline is solved for, not expanded
        return Cached(Normalized(spline), None if graph.dense else tol)
    return Sketched(Normalized(Shortened(spline, RIPPLE * tol)), tol)
