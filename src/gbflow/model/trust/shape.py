"""A guess at the accuracy from how cluster-like the predicted classes are. It needs no label."""

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.model import tuning
from gbflow.model.solution import Solution

ROWS, DRAWS, MOST_DRAWN = 300, 4, 3  # enough to know the stability to a few points


def guessed_skill(solution: Solution, rows: Array, measured: float) -> float:
    """The log odds of the part of the accuracy that is above chance, as is `measured`."""
    stability, dimensions = tuning.USUAL_SHAPE
    if solution.geometry and solution.geometry.coordinates.size:
        rows = sampled(rows, ROWS)
        stability, dimensions = _shape(solution.geometry.denoised[rows], solution, rows)
    return float(np.dot(tuning.GUESS, [1, measured, stability, np.log(dimensions)]))


def _shape(places: Array, solution: Solution, rows: Array) -> tuple[float, float]:
    """How well labels drawn from the prediction would repeat it, and its effective dimension."""
    from scipy.spatial.distance import cdist

    places = places - places.mean(axis=0, dtype=float)
    covariance = places.T @ places
    if not covariance.any():
        return 0, 1
    (labels, classes), codes = solution.targets.shape, solution.codes[rows]
    drawn, random = int(np.clip(round(labels / classes), 1, MOST_DRAWN)), np.random.default_rng(0)
    members = [np.flatnonzero(codes == code) for code in np.unique(codes)]
    draws = (np.concatenate([random.choice(m, drawn) for m in members]) for _ in range(DRAWS))
    again = np.mean([codes[d][cdist(places, places[d]).argmin(axis=1)] == codes for d in draws])
    return (again * classes - 1) / (classes - 1), np.trace(covariance) ** 2 / (covariance**2).sum()
