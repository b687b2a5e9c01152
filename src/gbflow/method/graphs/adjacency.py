"""Turning what a user calls a graph into a symmetric sparse adjacency matrix."""

from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.errors import InputError


def as_adjacency(source: Any) -> Sparse:
    """Undirected and without self-loops; an edge given twice keeps its larger weight."""
    if hasattr(source, "adj") and hasattr(source, "edges"):  # networkx, without importing it
        number = {node: index for index, node in enumerate(source)}
        edges = [(number[u], number[v], w) for u, v, w in source.edges(data="weight", default=1)]
        tails, heads, weights = _numeric(edges).reshape(-1, 3).T
        return from_edges(tails.astype(int), heads.astype(int), weights, len(number))
    matrix = square_matrix(source, "An adjacency matrix")
    bad = np.flatnonzero(unusable(matrix.data))
    if len(bad):
        row = np.searchsorted(matrix.indptr, bad[0], side="right") - 1
        raise _bad_weight(row, matrix.indices[bad[0]], matrix.data[bad[0]])
    matrix = matrix.maximum(matrix.T)
    if matrix.diagonal().any():
        matrix = matrix - sparse.diags_array(matrix.diagonal())
    matrix.eliminate_zeros()
    matrix.sort_indices()
    if max(matrix.nnz, matrix.shape[0]) < 2**31:
        matrix.indices = matrix.indices.astype(np.int32, copy=False)
        matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix


def from_edges(tails: Array, heads: Array, weights: Array, size: int) -> Sparse:
    bad = np.flatnonzero(unusable(weights))
    if len(bad):
        raise _bad_weight(tails[bad[0]], heads[bad[0]], weights[bad[0]])
    heaviest_first = np.argsort(-weights, kind="stable")
    keys = (tails.astype(np.int64) * size + heads)[heaviest_first]
    kept = heaviest_first[np.unique(keys, return_index=True)[1]]
    return as_adjacency(sparse.coo_array((weights[kept], (tails[kept], heads[kept])), (size, size)))


def unusable(weights: Array) -> Array:
    return ~(np.isfinite(weights) & (weights >= 0))


def square_matrix(source: Any, what: str) -> Sparse:
    matrix = source if sparse.issparse(source) else _numeric(source)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise InputError(
            f"{what} must be square and not empty, but has shape {matrix.shape}. "
            "For a table of points use Graph.from_points."
        )
    return sparse.csr_array(matrix, dtype=float)


def _numeric(source: Any) -> Array:
    try:
        return np.asarray(source, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"A graph's weights must be numbers: {error}.") from None


def _bad_weight(tail: Any, head: Any, weight: float) -> InputError:
    return InputError(
        f"The edge from node {tail} to node {head} (counted from 0) has weight {weight}. "
        "Weights must be finite and not negative."
    )
