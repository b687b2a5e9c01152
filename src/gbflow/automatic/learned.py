"""Feature maps learned from labels or a prediction, given as each node's shares of the classes."""

import numpy as np

from gbflow.arrays import Array
from gbflow.coordinates.scaling import unit_spread
from gbflow.graphs.graph import Graph
from gbflow.solvers.chebyshev import expand

VOTE_STEPS = 3


def discriminants(points: Array, shares: Array, shrinkage: float) -> Array:
    """The directions that best part the predicted classes: shrunk linear discriminants.

    `points` is centred. Distances in the result are Mahalanobis distances, up to a factor.
    """
    sizes = shares.sum(axis=0) + 1e-12
    means = shares.T @ points / sizes[:, None]
    within = (points.T @ points - (means.T * sizes) @ means) / len(points)
    floor = shrinkage * np.trace(within) / len(within) + 1e-9
    within = (1 - shrinkage) * within + floor * np.eye(len(within))
    means -= means.mean(axis=0)
    directions = np.linalg.solve(within, means.T)
    values, vectors = np.linalg.eigh(means @ directions)
    kept = values > 1e-9 * max(values.max(), 1e-9)
    if not kept.any():
        return np.zeros((len(points), 1))
    return unit_spread(points @ (directions @ (vectors[:, kept] / np.sqrt(values[kept]))))


def votes(graph: Graph, shares: Array) -> Array:
    """The shares averaged over each node's surroundings, by a few steps of a lazy walk.

    The graph has the normalized Laplacian, so a step is D^(-1/2) (I - L/2) D^(1/2).
    """
    roots = np.sqrt(np.where(graph.degrees > 0, graph.degrees, 1))[:, None]
    walk = expand(lambda eigenvalues: (1 - eigenvalues / 2) ** VOTE_STEPS, graph.interval, 1e-9)
    everywhere = np.arange(graph.n_nodes)
    return graph.operator.apply(walk, everywhere, roots * shares, rounding=np.inf) / roots
