"""gbflow on one of the suite's data sets, by the path that `GBFClassifier.fit` takes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.model.estimators import inputs
from gbflow.model.estimators.classifier import GBFClassifier
from gbflow.model.fit import Fit, fit
from gbflow.model.targets import Classes
from gbflow.runs.suite.problems import Problem
from gbflow.runs.suite.protocol import Case, calibration, scores


@dataclass(frozen=True, eq=False)
class Outcome:
    case: Case
    truth: Array
    predicted: Array  # as the problem codes its classes, some of which the labels may miss
    fit: Fit[Classes]

    @property
    def right(self) -> Array:
        return (self.predicted == self.truth)[self.case.scored]

    @property
    def scores(self) -> dict[str, float]:
        return scores(self.truth[self.case.scored], self.predicted[self.case.scored])

    @property
    def calibration(self) -> dict[str, float]:
        return calibration(self.fit.probabilities.max(axis=1)[self.case.scored], self.right)

    @property
    def stated(self) -> dict[str, float]:
        """How the accuracy that gbflow states compares with the real one."""
        stated, real = self.fit.assessment, self.right.mean()
        assert stated
        low, high = stated.interval
        return {
            "stated minus real": stated.accuracy - real,
            "stated error": abs(stated.accuracy - real),
            "interval holds": low <= real <= high,
            "interval width": high - low,
        }


class Contestant:
    """It prepares all that needs no labels once. `options` are the classifier's."""

    def __init__(self, problem: Problem, **options: Any) -> None:
        model = GBFClassifier(**options)
        given = inputs.read(model, problem.attributes, None, problem.adjacency)
        self.truth, self.model = problem.codes, model._model(given)

    def fit(self, case: Case) -> Outcome:
        present, codes = np.unique(case.codes, return_inverse=True)
        fitted = fit(self.model, Classes(len(self.truth), case.nodes, codes, present))
        return Outcome(case, self.truth, np.append(present, -1)[fitted.labels], fitted)
