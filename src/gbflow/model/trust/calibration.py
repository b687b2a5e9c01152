"""Platt scaling: from scores to probabilities, learned from the leave-one-out scores."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, logit, softmax

from gbflow.arrays import Array
from gbflow.model import tuning
from gbflow.model.solution import Solution

SHARPNESSES = np.geomspace(1, 60, 16)  # of a softmax on scores whose targets are 1 apart
SHIFTS = np.linspace(-6, 6, 241)  # of the log odds of being right
SUREST = 0.995


@dataclass(frozen=True, eq=False)
class Calibration:
    """A posterior over the softmax's sharpness.

    It relates being right to the size of the margin. So it carries over to the unlabelled rows
    even when the labels were picked for being hard.
    """

    posterior: Array
    testable: Array  # the labels that are not their class's only one
    given: Array  # their classes
    held_out: Array  # and their scores
    centre: Array | None  # the classes' mean scores, if the kernel sets no scale of its own

    @classmethod
    def of(cls, solution: Solution) -> Self:
        given = solution.targets.argmax(axis=1)
        testable = np.bincount(given)[given] > 1
        given, held_out, centre = given[testable], solution.held_out[testable], None
        # A graph kernel's entries fade with distance, at a rate of their own.
        if not solution.recipe:
            centre = np.zeros(held_out.shape[1])
        elif list(solution.recipe.weights or ()) == ["graph"]:
            centre = solution.first_scores.mean(axis=0)
        sized = _sized(held_out, centre)
        logs = -0.5 * (np.log(SHARPNESSES / tuning.USUAL_SHARPNESS) / tuning.SHARPNESS_ERROR) ** 2
        for index, sharpness in enumerate(SHARPNESSES):
            own = softmax(sharpness * sized, axis=1)[np.arange(len(given)), given]
            logs[index] += np.log(own + tuning.WRONG_LABELS * (1 / sized.shape[1] - own)).sum()
        return cls(softmax(logs), testable, given, held_out, centre)

    def chances(self, scores: Array) -> Array:
        """Each class's probability, for rows of scores from before any refining."""
        scores = _sized(scores, self.centre)
        pairs = zip(self.posterior, SHARPNESSES, strict=True)
        return np.sum([p * softmax(s * scores, axis=1) for p, s in pairs if p > 1e-4], axis=0)

    def accuracy(self, scores: Array, weight: float) -> float:
        """To expect of these rows. `weight` is how far the labels are a fair test of the softmax.

        A softmax fits real errors only roughly, so its confidence is shifted to match them.
        """
        held_out = self.chances(self.held_out)
        right = held_out.argmax(axis=1) == self.given
        logs = weight * log_likelihoods(shifted(held_out.max(axis=1)), right).sum(axis=1)
        posterior = softmax(logs - 0.5 * (SHIFTS / tuning.SHIFT_ERROR) ** 2)
        return float(posterior @ shifted(self.chances(scores).max(axis=1)).mean(axis=1))


def shifted(confidence: Array) -> Array:
    """The confidences under each of the SHIFTS, one in each row."""
    return expit(logit(np.clip(confidence, 1 - SUREST, SUREST)) + SHIFTS[:, None])


def log_likelihoods(chances: Array, right: Array | bool) -> Array:
    return np.log(np.where(right, chances, 1 - chances))


def _sized(scores: Array, centre: Array | None) -> Array:
    if centre is None or not len(scores):
        return scores
    size = np.linalg.norm(scores - centre, axis=1).mean()
    return (scores - centre) * (tuning.USUAL_SIZE / (size or 1))
