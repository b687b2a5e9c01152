"""What is kept of a regression in order to fill in new rows."""

from dataclasses import dataclass
from typing import Self

from gbflow.arrays import Array
from gbflow.data.coordinates.preparation import Preparation
from gbflow.method.graphs.interpolation import Interpolation
from gbflow.model.learners import Model, Sample
from gbflow.model.solution import Solution


@dataclass(frozen=True, eq=False)
class ValuePredictor:
    """The fitted rows, or a large table's sample, with their values."""

    values: Array  # (rows, 1)
    mean: float  # of the given values; a row far from all others gets it
    preparation: Preparation | None
    interpolation: Interpolation | None
    whole: bool = True  # whether every row of the fit is here

    @classmethod
    def fit(cls, model: Model, sample: Sample, solution: Solution, mean: float) -> Self:
        points, values = sample.points, solution.scores
        interpolation = None if points is None else Interpolation.fit(points, values)
        return cls(values, mean, model.preparation, interpolation, sample.is_whole)

    def estimate(self, points: Array) -> Array:
        assert self.interpolation is not None
        carried = self.interpolation(points, self.values)
        trust = self.interpolation.trust(carried.distance)
        return trust * carried.values[0][:, 0] + (1 - trust) * self.mean
