"""How cluster-like the predicted classes are, which takes no label to measure."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.model.solution import Solution

ROWS, DRAWS, MOST_LABELS = 300, 4, 3  # enough to know the stability to a few points
FEW_VALUES = 5  # a column with no more is as good as categories


@dataclass(frozen=True)
class Shape:
    """The defaults are those of a typical network, for when there are no attributes to look at."""

    stability: float = 0.5  # how well other labels, drawn from the prediction, would give it again
    discreteness: float = 0.0  # the share of columns with few values, which form false clusters
    dimensions: float = 7.0  # in which the clusters lie; in more, fewer of them overlap


def shape_of(solution: Solution, rows: Array) -> Shape:
    geometry = solution.geometry
    if geometry is None or not geometry.coordinates.size:
        return Shape()
    rows = sampled(rows, ROWS)
    places = geometry.denoised[rows].astype(float)
    places -= places.mean(axis=0)
    covariance = places.T @ places
    if not covariance.any():
        return Shape(0, 0, 1)
    values = 1 + np.count_nonzero(np.diff(np.sort(geometry.space[rows], axis=0), axis=0), axis=0)
    labels, classes = solution.targets.shape
    drawn = int(np.clip(round(labels / classes), 1, MOST_LABELS))
    return Shape(
        (_found_again(places, solution.codes[rows], drawn) - 1 / classes) / (1 - 1 / classes),
        float((values <= FEW_VALUES).mean()),
        float(np.trace(covariance) ** 2 / (covariance**2).sum()),
    )


def _found_again(places: Array, codes: Array, drawn: int) -> float:
    """The share of rows whose nearest of a few drawn rows has the same predicted class."""
    from scipy.spatial.distance import cdist

    random = np.random.default_rng(0)
    members = [np.flatnonzero(codes == code) for code in np.unique(codes)]
    shares = []
    for _ in range(DRAWS):
        picks = np.concatenate([random.choice(rows, drawn) for rows in members])
        shares.append((codes[picks][cdist(places, places[picks]).argmin(axis=1)] == codes).mean())
    return float(np.mean(shares))
