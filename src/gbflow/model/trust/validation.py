"""How well the given labels predict each other."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.method.rls import stratified_folds
from gbflow.model.explicit import Explicit
from gbflow.model.fit import predict_codes
from gbflow.model.sampling import SampledSolution
from gbflow.model.solution import UNREACHED, Learner, Solution
from gbflow.model.trust.suspects import Suspects, suspects
from gbflow.progress import track

MOST_REFITS = 100
MOST_REFIT_WORK = 1e8  # nodes × labels²: some seconds
FOLDS = 10  # when a refit for each label would be too slow
Z = 1.96


@dataclass(frozen=True, eq=False)
class Validation:
    """Each known label, and what was predicted while it was hidden.

    A class's only label cannot be tested, and is left out.
    """

    nodes: Array
    given: Array
    predicted: Array
    correct: Array
    contradicted: Array  # the nodes whose labels are probably wrong
    method: str

    @property
    def accuracy(self) -> float:
        return float(self.correct.mean()) if len(self.correct) else float("nan")

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for the accuracy."""
        count, right = len(self.correct), int(self.correct.sum())
        half = Z * np.sqrt(right * (count - right) / max(count, 1) + Z**2 / 4) / (count + Z**2)
        centre = (right + Z**2 / 2) / (count + Z**2)
        return float(max(centre - half, 0)), float(min(centre + half, 1))


def validate(learner: Learner, solution: Solution, folds: int | None = None) -> Validation:
    """Leave-one-out, or `folds`-fold validation. Every node stays in the graph.

    Whatever is chosen from the labels is chosen again without the hidden ones.
    """
    if isinstance(solution, SampledSolution):
        found = validate(solution.sample.learner, solution.inner, folds)
        return solution.sample.renumbered(found, "nodes", "contradicted")
    nodes, given = solution.nodes, solution.targets.argmax(axis=1)
    if not folds and isinstance(learner, Explicit) and learner.gamma is not None:
        informed = np.abs(solution.held_out).max(axis=1) > 1e-12
        predicted = np.where(informed, solution.held_out.argmax(axis=1), UNREACHED)
    else:
        if len(nodes) > MOST_REFITS or learner.graph.n_nodes * len(nodes) ** 2 > MOST_REFIT_WORK:
            folds = folds or FOLDS
        predicted = np.empty_like(given)
        for hidden in track(stratified_folds(given, folds or len(nodes)), "Validating"):
            codes = predict_codes(learner, nodes[~hidden], given[~hidden])
            predicted[hidden] = codes[nodes[hidden]]
    testable = np.bincount(given)[given] > 1
    nodes, given, predicted = nodes[testable], given[testable], predicted[testable]
    correct = predicted == given
    contradicted = np.intersect1d(nodes[~correct], suspects(solution).nodes)
    method = f"{folds}-fold" if folds else "leave-one-out"
    return Validation(nodes, given, predicted, correct, contradicted, method)


def suspect_labels(learner: Learner, solution: Solution) -> Suspects:
    """The suspects that a whole fit without their labels also gives another class."""
    if isinstance(solution, SampledSolution):
        found = suspect_labels(solution.sample.learner, solution.inner)
        return solution.sample.renumbered(found, "nodes")
    flagged = suspects(solution).nodes
    if not len(flagged):
        return Suspects(flagged, flagged)
    given, hidden = solution.targets.argmax(axis=1), np.isin(solution.nodes, flagged)
    codes = predict_codes(learner, solution.nodes[~hidden], given[~hidden])[flagged]
    confirmed = (codes != given[hidden]) & (codes != UNREACHED)
    return Suspects(flagged[confirmed], codes[confirmed])
