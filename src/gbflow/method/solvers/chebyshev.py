"""Chebyshev series of a function on an interval, cut off by a tolerance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import ConvergenceError

MAX_DEGREE = 2**15


@dataclass(frozen=True)
class Series:
    """f(x) = sum of coefficients[k] T_k(x), with the interval mapped to [-1, 1]."""

    coefficients: Array

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def steepness(self) -> float:
        """max |f'| / max |f|: how much f magnifies a relative error in the matrix."""
        sizes = np.abs(self.coefficients)
        return float(sizes @ np.arange(len(sizes)) ** 2.0 / max(sizes.sum(), 1e-300))


def chebyshev_points(interval: tuple[float, float], degree: int) -> Array:
    low, high = interval
    return low + (high - low) * np.cos(np.linspace(0, np.pi / 2, degree + 1)) ** 2


def expand(function: Callable[[Array], Array], interval: tuple[float, float], tol: float) -> Series:
    """The shortest series whose dropped terms sum to at most `tol`.

    As |T_k| <= 1, that bounds every entry of the error in f(M) for a symmetric M.
    """
    samples = 512
    while samples <= 2 * MAX_DEGREE:
        values = function(chebyshev_points(interval, samples))
        coefficients = np.fft.rfft(np.concatenate([values, values[-2:0:-1]])).real / samples
        coefficients[[0, -1]] /= 2
        rounding = 2 * np.finfo(float).eps * np.abs(values).max()
        if tol < rounding:
            raise ConvergenceError(
                f"An error of {tol:.1e} is below what double precision can resolve for "
                f"this kernel ({rounding:.1e}). Raise tol."
            )
        sizes = np.where(np.abs(coefficients) > rounding, np.abs(coefficients), 0)
        kept = np.count_nonzero(np.cumsum(sizes[::-1]) > tol)
        if kept <= samples // 2:  # the upper half is negligible, so the sampling was fine enough
            return Series(coefficients[: max(kept, 2)])
        samples *= 2
    raise ConvergenceError(
        f"The kernel's Chebyshev series did not converge to {tol:.1e} by degree {MAX_DEGREE:,}. "
        "Raise tol, use a smoother function of the spectrum, or pass solver='dense'."
    )


def expand_relative(
    function: Callable[[Array], Array], interval: tuple[float, float], tol: float
) -> Series:
    """A short series that is within `tol` times a positive function, by weighted least squares."""
    lowest = function(chebyshev_points(interval, 512)).min()
    best = expand(function, interval, tol * lowest)
    samples = 8 * best.degree  # dense enough that the error cannot hide between them
    terms = np.polynomial.chebyshev.chebvander(chebyshev_points((-1, 1), samples), best.degree)
    basis, triangle = np.linalg.qr(terms / function(chebyshev_points(interval, samples))[:, None])
    shares = basis.sum(axis=0)
    errors = np.abs(np.cumsum(basis * shares, axis=1) - 1).max(axis=0)  # by degree
    enough = np.flatnonzero(errors <= 0.95 * tol)
    if not len(enough):
        return best
    size = max(enough[0] + 1, 2)
    return Series(np.linalg.solve(triangle[:size, :size], shares[:size]))
