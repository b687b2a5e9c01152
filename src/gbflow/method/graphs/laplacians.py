"""The paper's three Laplacians, and the check on a generalized one."""

from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Sparse
from gbflow.errors import InputError
from gbflow.method.graphs.adjacency import square_matrix


def standard(adjacency: Sparse) -> Sparse:
    """D - A."""
    return sparse.diags_array(adjacency.sum(axis=1), format="csr") - adjacency


def normalized(adjacency: Sparse) -> Sparse:
    """I - D^(-1/2) A D^(-1/2), with a zero row for an isolated node."""
    degrees = adjacency.sum(axis=1)
    scale = np.where(degrees > 0, degrees, 1) ** -0.5
    weights = np.repeat(scale, np.diff(adjacency.indptr)) * adjacency.data
    weights *= scale[adjacency.indices]
    scaled = sparse.csr_array((weights, adjacency.indices, adjacency.indptr), adjacency.shape)
    return sparse.diags_array((degrees > 0).astype(float), format="csr") - scaled


def negated(adjacency: Sparse) -> Sparse:
    """-A."""
    return -adjacency


LAPLACIANS = {"normalized": normalized, "standard": standard, "adjacency": negated}


def generalized(source: Any) -> tuple[Sparse, Sparse]:
    """A user's Laplacian, checked, and the adjacency that its off-diagonal describes."""
    laplacian = square_matrix(source, "A Laplacian")
    if not np.isfinite(laplacian.data).all():
        raise InputError("A Laplacian must be finite, but holds NaN or infinity.")
    if abs(laplacian - laplacian.T).max() > 1e-12 * abs(laplacian).max():
        raise InputError("A Laplacian must be symmetric. Pass (L + L.T) / 2.")
    laplacian = (laplacian + laplacian.T) / 2
    adjacency = sparse.diags_array(laplacian.diagonal(), format="csr") - laplacian
    if adjacency.min() < 0:
        raise InputError(
            "A generalized Laplacian has no positive entry off its diagonal. "
            "For an adjacency matrix use Graph(adjacency)."
        )
    return laplacian, adjacency
