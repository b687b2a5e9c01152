"""Taking the graph kernel of a large table from a graph on a sample of its rows.

The kernel reaches a fixed number of hops, and hops shrink as rows are added. On landmarks
it reaches across the data again, at a cost that no longer grows with the table.
"""

import numpy as np

from gbflow.arrays import Array
from gbflow.graphs.graph import DENSE_UP_TO, Graph
from gbflow.graphs.neighbours import nearest
from gbflow.kernels.base import Kernel
from gbflow.kernels.features import FeatureGraph

WHOLE_UP_TO = 200_000
SIZES = (100_000, 30_000, 8_000, DENSE_UP_TO)
MOST_HOPS = 8  # from the middle of the data to a typical row


def on_landmarks(kernel: Kernel, graph: Graph, points: Array, k: int) -> Kernel:
    """`kernel` itself if the graph is coarse enough, or else with each row at its landmark."""
    size = graph.n_nodes
    if size <= 2 * DENSE_UP_TO or graph.radii is None:
        return kernel
    shuffled = points[np.random.default_rng(0).permutation(size)[: SIZES[0]]]
    shortest_hop = np.sqrt(shuffled.var(axis=0, dtype=float).sum()) / MOST_HOPS
    if size <= WHOLE_UP_TO and np.median(graph.radii) >= shortest_hop:
        return kernel
    for count in (count for count in SIZES if 2 * count <= size):
        landmarks = shuffled[:count]
        if np.median(nearest(landmarks, landmarks[:100], k + 1).distances[:, -1]) >= shortest_hop:
            break
    node_map = nearest(landmarks, points, 1).indices[:, 0]
    return FeatureGraph(Graph.from_points(landmarks, k=k), kernel, node_map)
