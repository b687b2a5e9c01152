"""Similarity graphs on points."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.errors import InputError
from gbflow.machine import require_memory
from gbflow.method.graphs.neighbours import Neighbours

BYTES_PER_EDGE = 48  # adjacency, Laplacian and the copies made on the way
USE_NEIGHBOURS = "Use a nearest-neighbour graph instead, such as k=10."
NEIGHBOUR_DECAY = 2.0


def as_points(source: Any, what: str = "The points") -> Array:
    """A finite (n, d) array of floats; a vector is taken as one column."""
    try:
        points = np.asarray(source.toarray() if sparse.issparse(source) else source)
        points = points if points.dtype == np.float32 else points.astype(float, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be numbers: {error}.") from None
    points = points[:, None] if points.ndim == 1 else points
    if points.ndim != 2 or not points.size:
        raise InputError(f"{what} must have shape (rows, columns), not {points.shape}.")
    if not np.isfinite(points).all():
        row, column = np.argwhere(~np.isfinite(points))[0]
        raise InputError(
            f"{what} hold {points[row, column]} in row {row}, column {column} (counted from 0). "
            "Fill the gaps first."
        )
    return points


def require_shape(name: str, value: Any) -> None:
    """Check a radius, a Gaussian's width or a number of neighbours."""
    kind, noun = (Real, "number") if name in ("radius", "gaussian") else (Integral, "whole number")
    if not isinstance(value, kind) or not 0 < float(value) < np.inf:
        raise InputError(f"{name} must be a positive {noun}, not {value!r}.")


def radius_adjacency(points: Array, radius: float) -> Sparse:
    """Weight 1 between points at most `radius` apart."""
    from scipy.spatial import KDTree

    tree = KDTree(points)
    sample = points[:: max(1, len(points) // 200)]
    degree = tree.query_ball_point(sample, radius, return_length=True).mean()
    what = f"A graph of radius {radius:g} on {len(points):,} points"
    require_memory(degree * len(points) * BYTES_PER_EDGE, what, USE_NEIGHBOURS)
    tails, heads = tree.query_pairs(radius, output_type="ndarray").T
    return sparse.csr_array((np.ones(len(tails)), (tails, heads)), (len(points),) * 2)


def gaussian_adjacency(points: Array, alpha: float) -> Sparse:
    """The complete graph with weights exp(-alpha d²)."""
    from scipy.spatial.distance import pdist, squareform

    what = f"A complete graph on {len(points):,} points"
    require_memory(len(points) ** 2 * BYTES_PER_EDGE, what, USE_NEIGHBOURS)
    return sparse.csr_array(squareform(np.exp(-alpha * pdist(points, "sqeuclidean"))))


def neighbour_adjacency(neighbours: Neighbours) -> Sparse:
    """Weights exp(-2 d²/r²), where r reaches a point's last neighbour, averaged both ways."""
    size, k = neighbours.indices.shape
    weights = np.exp(-NEIGHBOUR_DECAY * (neighbours.distances / radii(neighbours)[:, None]) ** 2)
    index_type = np.int32 if size * k < 2**30 else np.int64
    starts: Array = np.arange(size + 1, dtype=index_type) * k
    heads: Array = neighbours.indices.ravel().astype(index_type)
    directed = sparse.csr_array((weights.ravel() / 2, heads, starts), (size, size))
    directed.sort_indices()
    return directed + directed.T


def radii(neighbours: Neighbours) -> Array:
    """Each point's distance to its last neighbour; among copies, the smallest such distance."""
    reach = neighbours.distances.max(axis=1, initial=0)
    return np.maximum(reach, reach[reach > 0].min() if reach.any() else 1.0)
