"""Whether new rows, taken together, differ from the rows that a model was fitted on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.blocks import Block
from gbflow.errors import listing

REMOTE_QUANTILE = 0.9  # of a fitted row's distance to the nearest other
# A difference is told only if it is both large and beyond chance.
LARGE_SHIFT = 0.5  # in standard deviations
LARGE_VARIANCE_RATIO = 6.0
LARGE_REMOTE_SHARE = 0.3
BEYOND_CHANCE = 5.0  # standard errors; high, since each coordinate gets a try
FEWEST_ROWS = 20  # below that, standard errors mean little


@dataclass(frozen=True, eq=False)
class Tally:
    """Sums over some rows. Tallies of batches or parts add up with `+`."""

    rows: int
    powers: Array  # (3, coordinates): of each offset from the fitted mean, its square and 4th power
    remote: float  # the number of rows that are remote from the fitted ones
    unseen: int  # the number that are no copy of one

    @classmethod
    def of(cls, offsets: Array, distances: Array, remote_beyond: float) -> Self:
        """`distances` run from all of the rows, or a sample, to the nearest fitted row."""
        squares = offsets**2
        fourths = np.einsum("ij,ij->j", squares, squares)
        powers = np.array([np.einsum("ij->j", offsets), np.einsum("ij->j", squares), fourths])
        remote = float(np.mean(distances > remote_beyond)) * len(offsets)
        return cls(len(offsets), powers, remote, int(np.count_nonzero(distances)))

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(**{name: value + getattr(other, name) for name, value in vars(self).items()})


@dataclass(frozen=True, eq=False)
class Baseline:
    """What the fitted rows were like."""

    mean: Array
    remote_beyond: float
    fitted: Tally

    @classmethod
    def fit(cls, points: Array, distances: Array) -> Self:
        """`distances` run from some of the points to the nearest other."""
        mean = points.mean(axis=0, dtype=float)
        beyond = float(np.quantile(distances, REMOTE_QUANTILE))
        return cls(mean, beyond, Tally.of(points - mean, distances, beyond))

    def tally(self, points: Array, distances: Array) -> Tally:
        return Tally.of(points - self.mean, distances, self.remote_beyond)

    def drift(self, new: Tally, blocks: Sequence[Block]) -> str | None:
        """A warning, if the new rows differ."""
        if new.unseen < FEWEST_ROWS:
            return None
        moved = _moved(self.fitted, new)
        names = dict.fromkeys(b.name for b in blocks if moved[b.start : b.stop].any())
        signs = [f"the values of {listing(map(repr, names))} have shifted"] if names else []
        before, now = self.fitted.remote / self.fitted.rows, new.remote / new.rows
        error = np.sqrt(now * (1 - now) / new.rows + before * (1 - before) / self.fitted.rows)
        if now > LARGE_REMOTE_SHARE and now - before > BEYOND_CHANCE * error:
            signs.append(
                f"{now:.0%} lie far from every fitted row, against {before:.0%} at the fit"
            )
        if not signs:
            return None
        return (
            f"The new rows have drifted from those that the model was fitted on: "
            f"{', and '.join(signs)}. Their labels may be less accurate. Check the units and the "
            "source, or fit again with some of the new rows labelled."
        )


def _moved(old: Tally, new: Tally) -> Array:
    """For each coordinate, whether its mean or its spread differs."""
    (_, old_square, old_fourth), (mean, square, fourth) = (t.powers / t.rows for t in (old, new))
    variance = square - mean**2
    # The larger of the two variances keeps one rare value in a short file from counting.
    chance = BEYOND_CHANCE**2 * (1 / old.rows + 1 / new.rows)
    shifted = mean**2 > np.maximum(
        LARGE_SHIFT**2 * old_square, chance * np.maximum(variance, old_square)
    )
    wobble = np.maximum(fourth - square**2, old_fourth - old_square**2)
    far_apart = np.maximum(square, old_square) > LARGE_VARIANCE_RATIO * np.minimum(
        square, old_square
    )
    return shifted | (far_apart & ((square - old_square) ** 2 > chance * wobble))
