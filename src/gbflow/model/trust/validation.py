"""How well the given labels predict each other, and which of them are probably wrong."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.method.rls import stratified_folds
from gbflow.model.explicit import Explicit
from gbflow.model.solution import UNREACHED, Learner, Solution
from gbflow.model.trust.calibration import Calibration
from gbflow.progress import track

MOST_REFITS = 100
MOST_REFIT_WORK = 1e8  # nodes × labels²: some seconds
FOLDS = 10  # when a refit for each label would be too slow
SLIPS = 0.1  # the share of labels thought to be wrong, before looking at them

Refit = Callable[[Array, Array], Array]  # from some labelled nodes and their classes to all classes


@dataclass(frozen=True, eq=False)
class Suspects:
    """Given labels that are probably wrong, and the class that each should have."""

    nodes: Array
    suggested: Array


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
        from scipy.stats import binomtest

        if not len(self.correct):
            return 0.0, 1.0
        low, high = binomtest(self.correct.sum(), len(self.correct)).proportion_ci(method="wilson")
        return float(low), float(high)


def validate(learner: Learner, solution: Solution, refit: Refit, folds: int | None) -> Validation:
    """Leave-one-out, or `folds`-fold validation. Every node stays in the graph.

    Whatever is chosen from the labels is chosen again without the hidden ones.
    """
    nodes, given = solution.nodes, solution.targets.argmax(axis=1)
    if not folds and isinstance(learner, Explicit) and learner.gamma is not None:
        informed = np.abs(solution.held_out).max(axis=1) > 1e-12
        predicted = np.where(informed, solution.held_out.argmax(axis=1), UNREACHED)
    else:
        if len(nodes) > MOST_REFITS or learner.graph.n_nodes * len(nodes) ** 2 > MOST_REFIT_WORK:
            folds = folds or FOLDS
        predicted = np.empty_like(given)
        for hidden in track(stratified_folds(given, folds or len(nodes)), "Validating"):
            codes = refit(nodes[~hidden], given[~hidden])
            predicted[hidden] = codes[nodes[hidden]]
    testable = np.bincount(given)[given] > 1
    nodes, given, predicted = nodes[testable], given[testable], predicted[testable]
    correct = predicted == given
    contradicted = np.intersect1d(nodes[~correct], _doubtful(solution))
    method = f"{folds}-fold" if folds else "leave-one-out"
    return Validation(nodes, given, predicted, correct, contradicted, method)


def suspect_labels(solution: Solution, refit: Refit) -> Suspects:
    """The suspects that a whole fit without their labels also gives another class."""
    flagged = _doubtful(solution)
    if not len(flagged):
        return Suspects(flagged, flagged)
    given, hidden = solution.targets.argmax(axis=1), np.isin(solution.nodes, flagged)
    codes = refit(solution.nodes[~hidden], given[~hidden])[flagged]
    confirmed = (codes != given[hidden]) & (codes != UNREACHED)
    return Suspects(flagged[confirmed], codes[confirmed])


def _doubtful(solution: Solution) -> Array:
    """The labels that are likelier a slip than a hard row, by Bayes' rule on held-out scores."""
    calibration = Calibration.of(solution)
    nodes = solution.nodes[calibration.testable]
    if not len(nodes):
        return nodes
    chances = calibration.chances(calibration.held_out)
    own = chances[np.arange(len(nodes)), calibration.given]
    # Slips from all other classes make up at most that share of a small class's few labels.
    counts = np.bincount(calibration.given)[calibration.given]
    slip = SLIPS * np.minimum(
        1 / (chances.shape[1] - 1), counts / np.maximum(len(nodes) - counts, 1)
    )
    flagged = slip * (1 - own) > (1 - SLIPS) * own
    return nodes[flagged]
