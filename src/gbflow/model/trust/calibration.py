"""Platt scaling: from scores to probabilities, learned from the leave-one-out scores."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import softmax

from gbflow.arrays import Array
from gbflow.model.solution import Solution

SHARPNESSES = np.geomspace(1, 60, 16)  # of a softmax on scores whose targets are 1 apart
USUAL_SHARPNESS, SHARPNESS_ERROR = 8, 0.8  # the prior: its median, and the spread of its logarithm
USUAL_SIZE = 0.3  # of a row of scores, where the kernel sets no scale of its own
WRONG_LABELS = 0.03  # so that one slip does not cast doubt on every row


@dataclass(frozen=True, eq=False)
class Calibration:
    """A posterior over the softmax's sharpness (Platt scaling), from the held-out scores.

    It relates being right to the size of the margin. So it carries over to the unlabelled rows even
    when the labels were picked for being hard.
    """

    posterior: Array
    testable: Array  # the labels that are not their class's only one
    held_out: Array  # their scores
    scaled: bool

    @classmethod
    def of(cls, solution: Solution) -> Self:
        given = solution.targets.argmax(axis=1)
        testable = np.bincount(given)[given] > 1
        # A graph kernel's entries fade with distance, at a rate of their own.
        scaled = not solution.recipe or list(solution.recipe.weights or ()) == ["graph"]
        held_out = _sized(solution.held_out[testable], scaled)
        logs = -0.5 * (np.log(SHARPNESSES / USUAL_SHARPNESS) / SHARPNESS_ERROR) ** 2
        for index, sharpness in enumerate(SHARPNESSES):
            own = softmax(sharpness * held_out, 1)[np.arange(len(held_out)), given[testable]]
            logs[index] += np.log((1 - WRONG_LABELS) * own + WRONG_LABELS / held_out.shape[1]).sum()
        return cls(softmax(logs), testable, held_out, scaled)

    def chances(self, scores: Array) -> Array:
        """Each class's probability, for rows of scores from before any refining."""
        scores = _sized(scores, self.scaled)
        pairs = zip(self.posterior, SHARPNESSES, strict=True)
        return np.sum([p * softmax(s * scores, 1) for p, s in pairs if p > 1e-4], axis=0)


def _sized(scores: Array, scaled: bool) -> Array:
    size = np.linalg.norm(scores, axis=1).mean() if scaled and len(scores) else 0
    return scores * (USUAL_SIZE / size) if size else scores
