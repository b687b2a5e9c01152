"""Simple scalings that the encodings and the default model share."""

from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array

ROUNDING = 1e-12  # a shorter row is zero but for rounding, and has no direction


def unit_rows(points: Any) -> Any:
    """Each row at length 1, dense or sparse. A row of zeros stays one."""
    if sparse.issparse(points):
        lengths = np.sqrt(points.power(2).sum(axis=1))
        return sparse.diags_array(1 / np.where(lengths > 0, lengths, 1)) @ points
    return points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), ROUNDING)


def idf(counts: Any) -> Array:
    """The inverse document frequency of each column."""
    return np.log((1 + counts.shape[0]) / (1 + (counts > 0).sum(axis=0))) + 1


def unit_spread(points: Array) -> Array:
    """Centred, with a mean squared length of 1."""
    centred = points - points.mean(axis=0)
    return centred / (np.sqrt(np.einsum("ij,ij->", centred, centred) / len(centred)) or 1)
