"""The accuracy to expect on the unlabelled rows."""

from dataclasses import dataclass

import numpy as np

from gbflow.advice.probabilities import GUESS_WEIGHT, expected_accuracy
from gbflow.rls.solution import Learner, Solution


@dataclass(frozen=True)
class Assessment:
    accuracy: float
    interval: tuple[float, float]  # 95%
    basis: str  # what it rests on, in words


def assess_solution(learner: Learner, solution: Solution) -> Assessment:
    accuracy = expected_accuracy(learner.graph, solution)
    half = 2 * float(np.sqrt(accuracy * (1 - accuracy) / (len(solution.nodes) + GUESS_WEIGHT)))
    basis = f"It rests on how well the {len(solution.nodes):,} labels predict each other."
    return Assessment(accuracy, (max(accuracy - half, 0), min(accuracy + half, 1)), basis)
