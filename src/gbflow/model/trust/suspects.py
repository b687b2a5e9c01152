"""Which of the given labels are probably wrong."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.model.solution import Solution
from gbflow.model.trust.calibration import Calibration

SLIPS = 0.1  # the share of labels thought to be wrong, before looking at them


@dataclass(frozen=True, eq=False)
class Suspects:
    """Given labels that are probably wrong, and the class that each should have."""

    nodes: Array
    suggested: Array


def suspects(solution: Solution) -> Suspects:
    """The labels that are likelier a slip than a hard row, by Bayes' rule on held-out scores."""
    calibration = Calibration.of(solution)
    nodes, given = solution.nodes[calibration.testable], solution.targets[calibration.testable]
    if not len(nodes):
        return Suspects(nodes, nodes)
    chances = calibration.chances(calibration.held_out)
    own = chances[np.arange(len(nodes)), given.argmax(axis=1)]
    flagged = SLIPS * (1 - own) / (given.shape[1] - 1) > (1 - SLIPS) * own
    return Suspects(nodes[flagged], chances[flagged].argmax(axis=1))
