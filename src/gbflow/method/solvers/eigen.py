"""The ends of a large sparse matrix's spectrum."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import eigsh, lobpcg

from gbflow.arrays import Array, Sparse
from gbflow.errors import ConvergenceError
from gbflow.method.solvers.chebyshev import expand
from gbflow.method.solvers.operator import Operator
from gbflow.method.solvers.shifted import factorize, factorizes_cheaply, shifted

SPARE_VECTORS = 3  # keep the last wanted pair converging when the next one is close
RESIDUAL = 1e-9
MAX_ITERATIONS = 500


def extreme_eigenvalues(matrix: Sparse) -> tuple[float, float]:
    """An interval that holds the spectrum, with a margin for the error of Lanczos' method."""
    radius = float(abs(matrix).sum(axis=1).max()) or 1.0
    start = np.random.default_rng(0).standard_normal(matrix.shape[0])
    # The shift keeps both ends away from zero, where a relative tolerance means nothing.
    moved = shifted(matrix, 2 * radius)
    low, high = (
        eigsh(moved, 1, which=end, v0=start, tol=1e-5, return_eigenvectors=False)[0] - 2 * radius
        for end in ("SA", "LA")
    )
    return float(low - 1e-4 * radius), float(high + 1e-4 * radius)


def lowest_eigenpairs(operator: Operator, count: int, known: Array) -> tuple[Array, Array]:
    """The `count` lowest pairs orthogonal to the eigenvectors in the columns of `known`.

    LOBPCG is a block method, so unlike Lanczos' it finds every copy of a repeated eigenvalue.
    """
    low, high = operator.interval
    wanted = RESIDUAL * (high - low)
    start = np.random.default_rng(0).standard_normal((operator.size, count + SPARE_VECTORS))
    precondition = _preconditioner(operator)
    stride = 10
    for _ in range(MAX_ITERATIONS // stride):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # it also waits for the spare vectors; we do not
            values, start = lobpcg(
                operator.matrix,
                start,
                M=precondition,
                Y=known if known.size else None,
                tol=wanted / 10,
                maxiter=stride,
                largest=False,
            )
        lowest = np.argsort(values)[:count]
        values, vectors = values[lowest], start[:, lowest]
        residual = np.linalg.norm(operator.matrix @ vectors - vectors * values, axis=0).max()
        if residual <= wanted:
            return values, vectors
    raise ConvergenceError(
        f"The {count} lowest eigenvectors did not converge (residual {residual:.1e}). "
        "Ask for fewer, or use a k-means prior, which needs none."
    )


def _preconditioner(operator: Operator) -> Callable[[Array], Array]:
    """An approximate inverse of the matrix moved to just above singular."""
    low, high = operator.interval
    if factorizes_cheaply(operator):
        return factorize(shifted(operator.matrix, 1e-10 * (high - low) - low))
    gap = 2e-3 * (high - low)
    series = expand(lambda x: 1 / (x - low + gap), operator.interval, 0.5 / (high - low))
    everywhere = np.arange(operator.size)
    return lambda block: operator.apply(series, everywhere, block)
