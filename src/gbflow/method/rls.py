"""Regularized least squares: (K_W + γ N I) c = y."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import InputError, require_number
from gbflow.machine import require_memory

FACTORIZED_FROM = 300  # labels; below that, importing SciPy's solvers costs more than it saves


@dataclass(frozen=True, eq=False)
class System:
    """The linear system on the labelled nodes. γ = 0 interpolates."""

    gram: Array
    gamma: float

    def __post_init__(self) -> None:
        require_number("gamma", self.gamma, at_least=0)

    @property
    def noise(self) -> float:
        return self.gamma * len(self.gram)

    @cached_property
    def matrix(self) -> Array:
        matrix = (self.gram + self.gram.T) / 2
        matrix[np.diag_indices_from(matrix)] += self.noise
        if self.noise <= 1e-13 * matrix.diagonal().max():
            values = np.linalg.eigvalsh(matrix)
            if values[0] <= 1e-15 * values[-1]:
                raise InputError(
                    "The kernel is numerically singular on the labelled nodes, so it cannot "
                    "interpolate them. Use a positive gamma, such as 1e-6."
                )
        return matrix

    def solve(self, targets: Array) -> Array:
        if self._cholesky is None:
            return np.linalg.solve(self.matrix, targets)
        from scipy.linalg import cho_solve

        return cho_solve((self._cholesky, True), targets, check_finite=False)

    @cached_property
    def _cholesky(self) -> Array | None:
        """None for a small system, or one that a kernel's tolerance left slightly indefinite."""
        if len(self.gram) < FACTORIZED_FROM:
            return None
        from scipy.linalg.lapack import dpotrf

        factor, failed = dpotrf(self.matrix.T, lower=True)  # symmetric, and so in LAPACK's order
        return None if failed else factor

    def _inverse(self) -> Array:
        if self._cholesky is None:
            return np.linalg.inv(self.matrix)
        from scipy.linalg.lapack import dpotri

        lower = dpotri(self._cholesky, lower=True)[0]
        return lower + np.tril(lower, -1).T

    def leave_one_out(self, targets: Array, balanced: bool = False) -> Array:
        """Each labelled node's scores from the other labels, with γN held fixed.

        Hiding a label lowers its class's scores everywhere; `balanced` gives that back.
        """
        inverse = self._inverse()
        residuals = inverse @ targets / inverse.diagonal()[:, None]
        if balanced:
            typical = (self.gram.sum(axis=0) - self.gram.diagonal()) / max(len(targets) - 1, 1)
            residuals *= 1 - (typical @ inverse)[:, None]
        return targets - residuals

    def partly(self, targets: Array, known: Array) -> tuple[Array, Array]:
        """Coefficients and leave-one-out scores, where each output has labels of its own.

        An entry that is not `known` has no coefficient, and its score is from all the others.
        """
        inverse = self._inverse()
        coefficients, precisions = (
            inverse @ targets,
            np.tile(inverse.diagonal()[:, None], known.shape[1]),
        )
        patterns, which = np.unique(known, axis=1, return_inverse=True)
        for place, pattern in enumerate(patterns.T):
            hidden, outputs = np.flatnonzero(~pattern), np.flatnonzero(which == place)
            through = np.linalg.solve(inverse[np.ix_(hidden, hidden)], inverse[hidden])
            coefficients[:, outputs] -= through.T @ coefficients[np.ix_(hidden, outputs)]
            precisions[:, outputs] -= (through * inverse[hidden]).sum(axis=0)[:, None]
        coefficients[~known], precisions[~known] = 0, 1
        held_out = np.where(known, targets - coefficients / precisions, self.gram @ coefficients)
        return coefficients, held_out


def require_solvable(labels: int) -> None:
    what = f"The linear system for {labels:,} labels"
    require_memory(4 * 8 * labels**2, what, "Use fewer labels, or the default model.")


def one_vs_rest(codes: Array, classes: int) -> Array:
    """Targets of +1 for a node's own class and -1 for the others."""
    return np.where(codes[:, None] == np.arange(classes), 1.0, -1.0)


def stratified_folds(codes: Array, folds: int) -> list[Array]:
    """Masks that part the labels, with each class spread evenly over them."""
    fold_of = np.argsort(np.argsort(codes, kind="stable")) % folds
    return [fold_of == fold for fold in range(min(folds, len(codes)))]


def log_evidence(gram: Array, targets: Array, noises: Array, outputs: int) -> Array:
    """The Gaussian-process log marginal likelihood at each noise level, up to a constant.

    The kernel's amplitude is set to its best value. `outputs` counts the independent
    columns of `targets`.
    """
    values, vectors = np.linalg.eigh((gram + gram.T) / 2)
    variances = np.maximum(values, 0) + noises[:, None]
    energy = (((vectors.T @ targets) ** 2).sum(axis=1) / variances).sum(axis=1)
    return -outputs / 2 * (len(gram) * np.log(energy + 1e-300) + np.log(variances).sum(axis=1))
