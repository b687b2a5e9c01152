"""From the probabilities of fitted rows to those of other rows."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.gaps import Gaps
from gbflow.machine import in_bands
from gbflow.method.graphs.interpolation import Carried, Interpolation
from gbflow.model import tuning
from gbflow.model.solution import Predictions, best_classes
from gbflow.model.trust.missing import Donors

PROBED_ROWS = 3_000
FLOOR = 0.01  # shared out before taking logarithms, so that no certain label has a veto
IMAGINED_ISOLATION = 1.0  # a ridge, for when the rows are all about equally isolated
BAND_ROWS = 2**14


@dataclass(frozen=True, eq=False)
class Extension:
    """Interpolation, which leans towards the classes of isolated rows for an isolated row.

    The nearest rows to an outlier are ordinary ones, so a class of outliers would lose without.
    """

    interpolation: Interpolation
    leaning: Array  # each class's gain in log odds for a unit of isolation

    @classmethod
    def fit(cls, points: Array, probabilities: Array) -> Self:
        interpolation, rows = Interpolation.fit(points, probabilities), probed_rows(len(points))
        left_out = interpolation.from_others(rows, probabilities)
        missed = logits(probabilities[rows]) - logits(left_out.values[0])
        isolation = left_out.isolation
        return cls(interpolation, isolation @ missed / (isolation @ isolation + IMAGINED_ISOLATION))

    def __call__(
        self, points: Array, fitted: Predictions, *more: Array
    ) -> tuple[Predictions, Carried]:
        """Far from all fitted rows, a row is unfamiliar. `more` of their arrays may go along."""
        carried = self.interpolation(points, fitted.probabilities, fitted.familiarity, *more)
        chances, alike = carried.values[:2]
        trust, even = self.interpolation.trust(carried.distance), 1 / chances.shape[1]
        codes = np.empty(len(points), np.intp)

        def fill(rows: slice) -> None:
            band = chances[rows] * np.exp(carried.isolation[rows, None] * self.leaning)
            band /= band.sum(axis=1, keepdims=True)
            codes[rows] = best_classes(band)
            chances[rows] = trust[rows, None] * band + (1 - trust[rows, None]) * even

        in_bands(fill, len(points), BAND_ROWS)
        return Predictions(codes, chances, alike * trust), carried

    def copies(self, carried: Carried, missing: Array | None, donors: Donors | None) -> Array:
        """The rows that repeat a fitted one.

        Among whole numbers a filled gap may make a row look like a complete one, which it is not.
        """
        rows = np.flatnonzero(carried.distance == 0)
        if donors is None or missing is None:
            return rows
        lost = donors.fitted_lost
        theirs = 0 if lost is None else self.among_copies(lost, carried, rows)
        return rows[donors.lost(missing[rows]) <= theirs + tuning.NEGLIGIBLE_GAP]

    def among_copies(self, values: Array, carried: Carried, rows: Array) -> Array:
        """For each of the `rows`, the mean value of the fitted rows that it repeats."""
        return self.interpolation.merged(values)[self.interpolation.place[carried.nearest[rows]]]

    def with_gaps(
        self,
        found: Predictions,
        fitted: Predictions,
        rows: Gaps,
        donors: Donors | None,
        carried: Carried,
    ) -> Predictions:
        """What was `found`, with gaps allowed for. The fit has done so for its own rows' copies."""
        if donors is None or rows.missing is None:
            return found
        allowed = donors.allow(found, rows, lambda filled: self(filled, fitted)[0])
        copies = self.copies(carried, rows.missing, donors)
        allowed.labels[copies] = found.labels[copies]
        allowed.probabilities[copies] = found.probabilities[copies]
        allowed.familiarity[copies] = found.familiarity[copies]
        return allowed


def probed_rows(size: int) -> Array:
    """The fitted rows that stand in for new ones."""
    return np.random.default_rng(0).permutation(size)[:PROBED_ROWS]


def logits(probabilities: Array) -> Array:
    logarithms = np.log(probabilities + FLOOR / probabilities.shape[1])
    return logarithms - logarithms.mean(axis=1, keepdims=True)
