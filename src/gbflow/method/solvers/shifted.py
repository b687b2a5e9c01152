"""Solving (M + shift) x = b, for splines too steep for a short Chebyshev series."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.errors import ConvergenceError
from gbflow.method.solvers.operator import Operator

MAX_ITERATIONS = 20_000
CHEAP_FACTORIZATION_FLOPS = 3e10


def shifted(matrix: Sparse, shift: float) -> Sparse:
    return matrix + shift * sparse.eye_array(matrix.shape[0], format="csr")


def factorizes_cheaply(operator: Operator) -> bool:
    """Whether the reordered matrix has a thin envelope, as paths, meshes and roads do."""
    matrix, position = operator.matrix, operator.position
    filled = np.flatnonzero(np.diff(matrix.indptr))
    if not len(filled):
        return True
    first = np.minimum.reduceat(position[matrix.indices], matrix.indptr[filled])
    widths = np.maximum(position[filled] - first, 0).astype(float)
    return bool(widths @ widths <= CHEAP_FACTORIZATION_FLOPS)


def factorize(matrix: Sparse) -> Callable[[Array], Array]:
    """A solver for a sparse positive definite matrix."""
    from scipy.sparse.linalg import splu

    options = {"SymmetricMode": True}
    factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
    return factors.solve


def dense_inverse(matrix: Sparse) -> Array:
    from scipy.linalg import inv

    return inv(matrix.toarray(), overwrite_a=True, check_finite=False, assume_a="pos")


def column_dots(left: Array, right: Array) -> Array:
    return np.einsum("ij,ij->j", left, right)


def conjugate_gradients(matrix: Sparse, signals: Array, residual: float) -> Array:
    """Solve for all columns at once, until each residual's norm is at most `residual`.

    SciPy's solver takes one column at a time, and so reads the matrix once for each.
    """
    solution = np.zeros_like(signals)
    remainder, direction = signals.copy(), signals.copy()
    squared = column_dots(remainder, remainder)
    for _ in range(MAX_ITERATIONS):
        active = squared > (residual / 2) ** 2
        if not active.any():
            break
        image = matrix @ direction
        step = np.divide(
            squared, column_dots(direction, image), np.zeros(len(active)), where=active
        )
        solution += step * direction
        remainder -= step * image
        squared, before = column_dots(remainder, remainder), squared
        direction *= np.divide(squared, before, np.zeros(len(active)), where=active)
        direction += remainder
    reached = np.linalg.norm(signals - matrix @ solution, axis=0).max()
    if not reached <= residual:
        raise ConvergenceError(
            f"Conjugate gradients did not converge: the residual is {reached:.1e} and "
            f"{residual:.1e} is needed. Raise tol or the spline's epsilon."
        )
    return solution
