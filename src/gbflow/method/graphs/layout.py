"""Places in the plane for a picture of a graph's nodes."""

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.graph import Graph

WALK_STEPS = 12
SIGNALS = 16


def layout(graph: Graph, points: Array | None, given: bool = False) -> tuple[Array, str]:
    """Two coordinates for each node, and what they are. `given` graphs shape the picture."""
    if points is not None and points.shape[1] == 2 and not given:
        return points, "the two attributes"
    if points is not None and not given:
        return _principal(points), "the first two principal components of the attributes"
    random = np.random.default_rng(0)
    signals = random.standard_normal((graph.n_nodes, SIGNALS)) if points is None else points
    signals = signals - signals.mean(axis=0)
    degrees = np.where(graph.degrees > 0, graph.degrees, 1)[:, None]
    for _ in range(WALK_STEPS):
        signals = (signals + graph.adjacency @ signals / degrees) / 2
    signals -= np.median(signals, axis=0)
    # Small components keep their noise, and would otherwise dwarf the rest.
    lengths = np.linalg.norm(signals, axis=1, keepdims=True)
    signals /= np.maximum(lengths + np.median(lengths) / 2, 1e-300)
    source = "random signals" if points is None else "the attributes"
    return _principal(signals), f"principal components of {source}, smoothed over the graph"


def _principal(points: Array) -> Array:
    if points.shape[1] == 1:
        points = np.pad(points, [(0, 0), (0, 1)])
    sample = points[:: 1 + len(points) // 5000].astype(float)
    mean = sample.mean(axis=0)
    axes = np.linalg.svd(sample - mean, full_matrices=len(sample) < 2)[2][:2].T
    return points @ axes.astype(points.dtype) - mean @ axes
