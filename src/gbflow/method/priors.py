"""Feature maps that need no labels: cuts, clusterings and geometry.

Each function returns one value for each node, for `Binary`, `Partition` or `Similarity`.
A partition that you already have goes to those kernels directly.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import InputError, listing, suggest, warn
from gbflow.machine import require_memory
from gbflow.method.graphs.graph import Graph, as_graph
from gbflow.method.graphs.points import as_points
from gbflow.method.graphs.spectrum import signed

__all__ = ["circle_prior", "cluster", "line_prior", "spectral_clusters", "spectral_cut", "split"]

CUT_EIGENVECTORS = 3  # the third shows whether the second is repeated
GIANT_SHARE = 0.9
THRESHOLDS = ("median", "mean", "zero")
CLUSTERINGS = ("kmeans", "gaussian_mixture", "agglomerative")


def spectral_cut(graph: Graph, threshold: str | float = "median") -> Array:
    """The Shi-Malik cut: +1 where the Laplacian's second eigenvector reaches `threshold`, else -1.

    A disconnected graph is split between its components, unless one holds 90% of the nodes:
    then that one is cut, and the rest count as +1.

    Parameters
    ----------
    graph : Graph
    threshold : str or float
        "median", "mean", "zero", a number, or "ncut" for the one that minimizes the normalized cut.

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Graph, spectral_cut
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> spectral_cut(graph)
    array([ 1,  1, -1, -1])
    """
    graph = as_graph(graph)
    if isinstance(threshold, str) and threshold not in (*THRESHOLDS, "ncut"):
        raise InputError(
            f"Unknown threshold {threshold!r}. {suggest(threshold, (*THRESHOLDS, 'ncut'))}"
        )
    if graph.n_nodes == 1:
        return np.ones(1, dtype=int)
    if graph.components.any():
        return _cut_disconnected(graph, threshold)
    vector = _second_eigenvector(graph)
    return split(vector, _least_normalized_cut(graph, vector) if threshold == "ncut" else threshold)


def split(values: Any, threshold: str | float = "median") -> Array:
    """+1 where a value reaches the threshold, and -1 elsewhere.

    Parameters
    ----------
    values : array of shape (n,)
    threshold : str or float
        "median", "mean", "zero" or a number.

    Examples
    --------
    >>> from gbflow import priors
    >>> priors.split([1, 2, 3, 10], "mean")
    array([-1, -1, -1,  1])
    """
    values = as_points(values, "The values to split")[:, 0]
    if isinstance(threshold, str):
        if threshold not in THRESHOLDS:
            raise InputError(f"Unknown threshold {threshold!r}. {suggest(threshold, THRESHOLDS)}")
        threshold = {"median": np.median(values), "mean": values.mean(), "zero": 0}[threshold]
    # Values that tie with the threshold must not be parted by rounding.
    return np.where(values >= float(threshold) - 1e-12 * np.ptp(values), 1, -1)


def cluster(points: Any, groups: int = 2, method: Any = "kmeans", seed: int = 0) -> Array:
    """Each point's group, numbered from 0.

    Parameters
    ----------
    points : array of shape (n, d)
    groups : int
        How many groups a named method makes.
    method : str or clusterer
        "kmeans", "gaussian_mixture", "agglomerative", or any scikit-learn clusterer.
    seed : int
        For the random starts of a named method.

    Examples
    --------
    >>> from gbflow import priors
    >>> groups = priors.cluster([[0], [1], [9], [10]])
    >>> groups == groups[0]
    array([ True,  True, False, False])
    """
    from sklearn.cluster import AgglomerativeClustering, KMeans
    from sklearn.mixture import GaussianMixture
    from threadpoolctl import threadpool_limits

    points = as_points(points)
    if not 1 <= groups <= len(points):
        raise InputError(f"{len(points):,} points cannot form {groups} groups. Ask for fewer.")
    if method == "kmeans":
        method = KMeans(groups, n_init=4, random_state=seed)
    elif method == "gaussian_mixture":
        method = GaussianMixture(groups, random_state=seed)
    elif method == "agglomerative":
        what = f"Agglomerative clustering of {len(points):,} points"
        require_memory(8 * len(points) ** 2, what, "Use kmeans.")
        method = AgglomerativeClustering(groups)
    elif isinstance(method, str):
        raise InputError(f"Unknown clustering {method!r}. {suggest(method, CLUSTERINGS)}")
    with threadpool_limits(1):  # k-means sums in an order that depends on the thread count
        return np.asarray(method.fit_predict(points))


def spectral_clusters(graph: Graph, groups: int = 2, seed: int = 0) -> Array:
    """k-means on the directions of the rows of the lowest eigenvectors.

    Parameters
    ----------
    graph : Graph
    groups : int
        How many groups to make, from as many eigenvectors.
    seed : int
        For the random starts of k-means.

    Examples
    --------
    >>> import numpy as np
    >>> from gbflow import Graph, priors
    >>> graph = Graph(np.eye(4, k=1))  # a path of four nodes
    >>> groups = priors.spectral_clusters(graph)
    >>> groups == groups[0]
    array([ True,  True, False, False])
    """
    vectors = as_graph(graph).spectrum(groups).vectors
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return cluster(vectors / np.maximum(lengths, 1e-12), groups, seed=seed)


def circle_prior(
    points: Any, radius: float, decay: float, centre: Sequence[float] | None = None
) -> Array:
    """2 exp(-decay d²) - 1, where d is the distance to a circle or sphere.

    Parameters
    ----------
    points : array of shape (n, d)
    radius : float
    decay : float
        How fast the value falls from 1 on the circle to -1 far from it.
    centre : sequence of d floats or None
        None is the origin.

    Examples
    --------
    >>> from gbflow import priors
    >>> priors.circle_prior([[0, 1], [0, 9]], radius=1, decay=1).round(2)
    array([ 1., -1.])
    """
    points = as_points(points)
    offsets = points if centre is None else points - _per_column(centre, points, "centre")
    return 2 * np.exp(-decay * (np.linalg.norm(offsets, axis=1) - radius) ** 2) - 1


def line_prior(points: Any, normal: Sequence[float], decay: float, offset: float = 0) -> Array:
    """2 exp(-decay d²) - 1, where d = normal · p - offset vanishes on a line or plane.

    Parameters
    ----------
    points : array of shape (n, d)
    normal : sequence of d floats
        At right angles to the line. Its length scales d.
    decay : float
        How fast the value falls from 1 on the line to -1 far from it.
    offset : float
        The value of normal · p on the line.

    Examples
    --------
    >>> from gbflow import priors
    >>> priors.line_prior([[2, 2], [0, 9]], normal=[1, -1], decay=1).round(2)
    array([ 1., -1.])
    """
    points = as_points(points)
    return 2 * np.exp(-decay * (points @ _per_column(normal, points, "normal") - offset) ** 2) - 1


def _per_column(vector: Sequence[float], points: Array, name: str) -> Array:
    if len(vector) != points.shape[1]:
        raise InputError(f"The {name} needs {points.shape[1]} coordinates, not {len(vector)}.")
    return np.asarray(vector, dtype=float)


def _second_eigenvector(graph: Graph) -> Array:
    spectrum = graph.spectrum(None if graph.dense else CUT_EIGENVECTORS)
    values, vectors = spectrum.values[1:], spectrum.vectors[:, 1:]
    repeated = vectors[:, values - values[0] <= 1e-9 * max(abs(values[0]), 1e-3)]
    if repeated.shape[1] == 1:
        return signed(repeated)[:, 0]
    warn("The graph has several equally good cuts; the one nearest the node order is used.")
    # A projection does not depend on the basis that the eigensolver happened to pick.
    ramp = np.linspace(1, 0, graph.n_nodes)[:, None] ** np.sqrt(2)
    return signed(repeated @ (repeated.T @ ramp))[:, 0]


def _cut_disconnected(graph: Graph, threshold: str | float) -> Array:
    sizes = np.bincount(graph.components)
    found = f"The graph has {len(sizes):,} components, of sizes {listing(sizes)}"
    if sizes[0] >= GIANT_SHARE * graph.n_nodes:
        warn(f"{found}. The spectral cut divides the largest.")
        giant = graph.components == 0
        if graph.kind == "generalized":
            part = Graph.from_laplacian(graph.laplacian[giant][:, giant], solver=graph.solver)
        else:
            part = Graph(graph.adjacency[giant][:, giant], graph.kind, solver=graph.solver)
        sides = np.ones(graph.n_nodes, dtype=int)
        sides[giant] = spectral_cut(part, threshold)
        return sides
    warn(f"{found}. The spectral cut runs between them.")
    sides, surplus = np.empty(len(sizes), dtype=int), 0
    for component, size in enumerate(sizes):
        sides[component] = -1 if surplus > 0 else 1
        surplus += sides[component] * size
    return sides[graph.components] * sides[graph.components[0]]


def _least_normalized_cut(graph: Graph, vector: Array) -> float:
    """The threshold that minimizes cut/vol(A) + cut/vol(B), in one sweep."""
    order = np.argsort(vector, kind="stable")
    rank = np.argsort(order)
    edges = graph.adjacency.tocoo()
    opens = np.where(rank[edges.row] < rank[edges.col], edges.data, -edges.data)
    cuts = np.cumsum(np.bincount(rank[edges.row], opens, graph.n_nodes))[:-1]
    below = np.cumsum(graph.degrees[order])[:-1]
    above = np.cumsum(graph.degrees[order][::-1])[-2::-1]
    scores = cuts / below + cuts / above
    scores[np.diff(vector[order]) <= 1e-12 * np.ptp(vector)] = np.inf
    best = int(np.argmin(np.round(scores, 12)))
    return float(vector[order[best : best + 2]].mean())
