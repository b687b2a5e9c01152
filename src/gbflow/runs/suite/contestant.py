"""gbflow on one of the suite's data sets, by the path that `GBFClassifier.fit` takes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.model.estimators import inputs
from gbflow.model.estimators.classifier import GBFClassifier
from gbflow.model.fit import Labelling, label_all
from gbflow.model.questions import suggest_labels
from gbflow.runs.suite.problems import Problem
from gbflow.runs.suite.protocol import Case, calibration, scores


@dataclass(frozen=True, eq=False)
class Fit:
    case: Case
    truth: Array
    predicted: Array  # as the problem codes its classes, some of which the labels may miss
    labelling: Labelling

    @property
    def right(self) -> Array:
        return (self.predicted == self.truth)[self.case.scored]

    @property
    def scores(self) -> dict[str, float]:
        return scores(self.truth[self.case.scored], self.predicted[self.case.scored])

    @property
    def calibration(self) -> dict[str, float]:
        return calibration(self.labelling.probabilities.max(axis=1)[self.case.scored], self.right)

    @property
    def stated(self) -> dict[str, float]:
        """How the accuracy that gbflow states compares with the real one."""
        stated, real = self.labelling.assessment, self.right.mean()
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
        self.truth, self.learner = problem.codes, model._prepare(given)

    def fit(self, case: Case) -> Fit:
        present, codes = np.unique(case.codes, return_inverse=True)
        labelling = label_all(self.learner, case.nodes, codes, len(present))
        return Fit(case, self.truth, np.append(present, -1)[labelling.codes], labelling)

    def suggest(self, fit: Fit, count: int) -> Array:
        solution, probabilities = fit.labelling.solution, fit.labelling.probabilities
        return suggest_labels(self.learner, fit.case.nodes, solution, probabilities, count).nodes
