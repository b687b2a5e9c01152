"""From scores to sets of classes: each class's probability, and where it is cut off."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import expit, logit, softmax

from gbflow.arrays import Array, sampled
from gbflow.model import tuning
from gbflow.model.solution import UNREACHED, Predictions, Solution, mark_weights
from gbflow.model.trust.calibration import SUREST

SLOPES = np.geomspace(0.2, 12, 19)
MOST_ROWS = 10_000  # enough to place a cut in a class with a thousandth of the rows
FARTHEST = 30  # in log odds


def log_odds(solution: Solution, marks: Array) -> tuple[Array, Array]:
    """Of each class at every row, and at each label without it. This is Platt scaling.

    The classes learn their slopes together, as one alone has too few labels.
    """
    spreads = solution.scores.std(axis=0) + 1e-12
    held_out, known = solution.held_out / spreads, marks >= 0
    intercepts = np.array([_intercepts(slope * held_out, marks) for slope in SLOPES])
    signs = np.where(marks > 0, 1, -1)
    evidence = np.array(
        [
            np.log(expit(signs * (slope * held_out + own)) + 1e-3).sum(axis=0, where=known)
            for slope, own in zip(SLOPES, intercepts, strict=True)
        ]
    )
    logs = np.log(SLOPES)
    near = softmax(-0.5 * ((logs - logs[:, None]) / tuning.CLASS_SLOPE_ERROR) ** 2, axis=1)
    likelihoods = softmax(evidence, axis=0)
    shared = np.log(near @ likelihoods + 1e-300).sum(axis=1)
    shared = softmax(shared - 0.5 * (np.log(SLOPES / tuning.USUAL_SLOPE) / tuning.SLOPE_ERROR) ** 2)
    posterior = (shared @ near)[:, None] * likelihoods + 1e-300
    slopes = np.exp(logs @ posterior / posterior.sum(axis=0))
    own = _intercepts(slopes * held_out, marks)
    odds = slopes * solution.scores / spreads + own, slopes * held_out + own
    return odds[0].clip(-FARTHEST, FARTHEST), odds[1].clip(-FARTHEST, FARTHEST)


def _intercepts(odds: Array, marks: Array) -> Array:
    """With which each class is expected among the labels as often as it is found, by bisection."""
    weights = mark_weights(marks)
    found = ((marks > 0).sum(axis=0)).clip(0.1, weights.sum(axis=0) - 0.1)
    intercepts, step = np.zeros(odds.shape[1]), float(FARTHEST)
    for _ in range(16):
        intercepts += step * np.sign(found - (weights * expit(odds + intercepts)).sum(axis=0))
        step /= 2
    return intercepts


@dataclass(frozen=True, eq=False)
class Decision:
    cuts: Array  # the probability above which a row has each class
    at_least_one: bool  # whether every labelled row has a class
    shift: float = 0  # of the log odds that a whole set is right

    @classmethod
    def fit(cls, probabilities: Array, marks: Array) -> Self:
        """Each class gets as many rows as it is expected to have, and tied rows stay together."""
        cuts = np.ones(marks.shape[1])
        for code, own in enumerate(sampled(probabilities, MOST_ROWS).T):
            values, counts = np.unique(np.append(own.round(6), [-1, 1]), return_counts=True)
            above = len(own) + 1 - np.cumsum(counts)[:-1]
            best = np.abs(above - own.sum()).argmin()
            if (marks[:, code] > 0).any():
                cuts[code] = values[best : best + 2].clip(0, 1).mean()
        return cls(cuts.clip(1e-6, 1), bool((marks > 0).any(axis=1).all()))

    def marks(self, probabilities: Array) -> Array:
        marks = (probabilities > self.cuts).astype(np.int8)
        if self.at_least_one:
            bare = np.flatnonzero(~marks.any(axis=1))
            marks[bare, probabilities[bare].argmax(axis=1)] = 1
        return marks

    def __call__(self, found: Predictions, reached: Array | bool = True) -> Predictions:
        """With the labels, and the confidences, that its probabilities give."""
        marks = self.marks(found.probabilities)
        sure = np.clip(chance_of(marks, found.probabilities), 1 - SUREST, SUREST)
        marks[~np.broadcast_to(reached, len(marks))] = UNREACHED
        return replace(found, labels=marks, of_set=expit(logit(sure) + self.shift) * reached)


def chance_of(marks: Array, probabilities: Array) -> Array:
    """That all of a row's marks are right, if its classes were independent."""
    return np.where(marks > 0, probabilities, 1 - probabilities).prod(axis=1)
