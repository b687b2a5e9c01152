"""How well the given labels predict each other."""

from dataclasses import dataclass

import numpy as np

from gbflow.advice.labelling import predict_codes
from gbflow.arrays import Array
from gbflow.automatic.sampled import SampledSolution
from gbflow.progress import track
from gbflow.rls.solution import UNREACHED, Learner, Solution

MOST_REFITS = 60
MOST_REFIT_WORK = 1e8  # nodes × labels²


@dataclass(frozen=True, eq=False)
class Validation:
    """Each known label, and what was predicted while it was hidden.

    A class's only label cannot be tested, and is left out.
    """

    nodes: Array
    given: Array
    predicted: Array
    correct: Array
    contradicted: Array  # the nodes for which the other labels predict another class
    method: str

    @property
    def accuracy(self) -> float:
        return float(self.correct.mean()) if len(self.correct) else float("nan")

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for the accuracy."""
        count, right, z = len(self.correct), int(self.correct.sum()), 1.96
        half = z * np.sqrt(right * (count - right) / max(count, 1) + z**2 / 4) / (count + z**2)
        centre = (right + z**2 / 2) / (count + z**2)
        return float(max(centre - half, 0)), float(min(centre + half, 1))


def validate(learner: Learner, solution: Solution, folds: int | None = None) -> Validation:
    """Leave-one-out, or `folds`-fold validation. Every node stays in the graph."""
    if isinstance(solution, SampledSolution):
        found = validate(solution.sample.learner, solution.inner, folds)
        return solution.sample.renumbered(found, "nodes", "contradicted")
    nodes, given = solution.nodes, solution.targets.argmax(axis=1)
    work = learner.graph.n_nodes * len(nodes) ** 2
    affordable = len(nodes) <= MOST_REFITS and work <= MOST_REFIT_WORK
    if folds or (solution.recipe and affordable):
        method = f"{folds}-fold" if folds else "leave-one-out"
        predicted = _refitted(learner, nodes, given, min(folds or len(nodes), len(nodes)))
    else:
        method = "leave-one-out" + (", before the refining rounds" if solution.recipe else "")
        informed = np.abs(solution.held_out).max(axis=1) > 1e-12
        predicted = np.where(informed, solution.held_out.argmax(axis=1), UNREACHED)
    testable = np.bincount(given)[given] > 1
    nodes, given, predicted = nodes[testable], given[testable], predicted[testable]
    correct = predicted == given
    return Validation(
        nodes, given, predicted, correct, nodes[~correct & (predicted != UNREACHED)], method
    )


@dataclass(frozen=True, eq=False)
class Suspects:
    """Given labels that are probably wrong, and the class that each should have."""

    nodes: Array
    suggested: Array


def suspect_labels(learner: Learner, solution: Solution) -> Suspects:
    if isinstance(solution, SampledSolution):
        found = suspect_labels(solution.sample.learner, solution.inner)
        return solution.sample.renumbered(found, "nodes")
    check = validate(learner, solution)
    flagged = np.isin(check.nodes, check.contradicted)
    return Suspects(check.nodes[flagged], check.predicted[flagged])


def _refitted(learner: Learner, nodes: Array, given: Array, folds: int) -> Array:
    fold_of = np.argsort(np.argsort(given, kind="stable")) % folds  # spreads each class evenly
    predicted = np.empty_like(given)
    for fold in track(range(folds), "Validating"):
        hidden = fold_of == fold
        predicted[hidden] = predict_codes(learner, nodes[~hidden], given[~hidden])[nodes[hidden]]
    return predicted
