"""Each row of a table without its own noise: the middle of the cluster that it is in."""

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.method.graphs.graph import Graph
from gbflow.model.default.graph_kernels import NEIGHBOURS
from gbflow.model.default.measures import some_of

MOST_ROWS = 2_000  # more would only make a cluster more hops wide
# A walk crosses a round cluster in the square of its width in hops, and takes far longer to leave.
# Data that is many hops wide has long, thin clusters, which take longer still.
STEPS_PER_CUBED_HOP, FEWEST_STEPS, MOST_STEPS = 3, 16, 1_500


def denoised(space: Array) -> Array:
    """`space`, of unit spread, averaged along a walk among nearest neighbours."""
    rows = some_of(np.arange(len(space)), MOST_ROWS)
    graph = Graph.from_points(space[rows], k=NEIGHBOURS)
    assert graph.radii is not None
    steps = np.clip(STEPS_PER_CUBED_HOP / graph.radii.mean() ** 3, FEWEST_STEPS, MOST_STEPS)
    walk = (sparse.diags_array(1 / graph.degrees) @ graph.adjacency).astype(np.float32)
    places = space[rows].astype(np.float32)
    for _ in range(int(steps)):
        places = walk @ places
    return places if len(rows) == len(space) else places[closest(space[rows], space)[1]]


def closest(points: Array, queries: Array) -> tuple[Array, Array]:
    """Each query's distance to the nearest of a few points, and which that is."""
    from sklearn.metrics import pairwise_distances_argmin_min

    which, distances = pairwise_distances_argmin_min(queries, points)
    return distances, which
