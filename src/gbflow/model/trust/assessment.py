"""The accuracy to expect on the unlabelled rows: one figure, from all the evidence.

The labels give a first estimate, and the answers that followed a prediction correct it. Errors
are taken as normal on the arcsine scale, where a binomial's does not depend on its rate.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, softmax

from gbflow.arrays import Array
from gbflow.model import tuning
from gbflow.model.solution import Solution
from gbflow.model.trust.calibration import Calibration, log_likelihoods, shifted
from gbflow.model.trust.shape import guessed_skill
from gbflow.model.trust.track_record import TrackRecord

Z = 1.96
FREEDOM, T_SCALE = 4, 0.85  # Student's t, so that an audit can overrule an estimate that is far off


@dataclass(frozen=True)
class Assessment:
    accuracy: float
    interval: tuple[float, float]  # 95%
    basis: str  # what it rests on, in words


class Belief(NamedTuple):
    accuracy: float
    error: float  # the standard error of its angle

    def interval(self, rows: int) -> tuple[float, float]:
        """For the share that is right among so many rows."""
        reach = Z * np.sqrt(self.error**2 + 1 / (4 * max(rows, 1)))
        ends = np.clip(_angle(self.accuracy) + np.array([-reach, reach]), 0, np.pi / 2)
        low, high = (np.sin(ends) ** 2).tolist()
        return low, high


def from_labels(solution: Solution, rows: Array, record: TrackRecord | None) -> Belief:
    """For these unlabelled `rows`, which are all reached and familiar.

    A handful of labels cannot measure much, so a guess from the classes' shape joins them.
    """
    calibration, (labels, classes) = Calibration.of(solution), solution.targets.shape
    if not len(rows):
        return Belief(1 / classes, np.pi)
    # A row that was asked about for being hard is predicted worse than its margin suggests.
    asked = record.share_of(labels) if record else 0
    measured = calibration.accuracy(solution.first_scores[rows], 1 - asked)
    skill = float(logit(np.clip((measured * classes - 1) / (classes - 1), 0.02, 0.995)))
    tested, guessed = len(calibration.given), guessed_skill(solution, rows, skill)
    skill = (tested * skill + tuning.GUESS_LABELS * guessed) / (tested + tuning.GUESS_LABELS)
    of_seen = float(1 + (classes - 1) * expit(skill)) / classes
    accuracy = of_seen * (1 - unseen_share(solution))
    variance = tuning.SPREAD / (tested + tuning.IMAGINED_LABELS)
    variance += (asked * tuning.ASKED_ERROR) ** 2
    variance += float(_angle(of_seen) - _angle(accuracy)) ** 2 / 4
    return Belief(accuracy, float(np.sqrt(variance)))


def unseen_share(solution: Solution) -> float:
    """Of the rows, in classes with no label: Good and Turing's share of classes seen only once.

    One label of each class shows only that someone picked them, so repeats must back it up.
    """
    counts = np.bincount(solution.targets.argmax(axis=1))
    repeats = counts.sum() - np.count_nonzero(counts)
    return float((counts == 1).sum() / counts.sum() * repeats / (repeats + tuning.TELLING_REPEATS))


def corrected(
    prior: Belief, confidence: Array, record: TrackRecord, labels: int, skips_right: bool | None
) -> Belief:
    """By Bayes' rule, for one shift of all the confidences' log odds, past and present.

    `confidence` is of unlabelled rows. Skipped random rows count as right, wrong or not at all.
    """
    accuracies, weights = shifted(confidence).mean(axis=1, keepdims=True), record.weights(labels)
    chances = np.where(record.confidence > 0, shifted(record.confidence), accuracies)
    logs = log_likelihoods(chances, record.predicted == record.answered) @ weights
    if skips_right is not None:
        logs += log_likelihoods(accuracies[:, 0], skips_right) * (record.skipped @ weights)
    angles = _angle(accuracies[:, 0])
    likeliest = _angle(prior.accuracy) + tuning.ASKED_GAIN * (~record.is_random).sum() / labels
    off = (angles - likeliest) / (T_SCALE * prior.error)
    posterior = softmax(logs - (FREEDOM + 1) / 2 * np.log1p(off**2 / FREEDOM))
    posterior *= np.gradient(angles)  # the prior is on the angle, and the grid on the shift
    mean = np.average(angles, weights=posterior)
    error = np.sqrt(np.average((angles - mean) ** 2, weights=posterior))
    return Belief(float(np.sin(mean) ** 2), float(error))


def basis(solution: Solution, record: TrackRecord | None) -> str:
    counts = np.bincount(solution.targets.argmax(axis=1))
    tested, shape = int(counts[counts > 1].sum()), "how well the predicted classes stand apart"
    text = f"It rests on how well {tested:,} labels predict each other"
    if not tested:
        text = f"No class has a second label to test it on, so this is a rough guess from {shape}"
    elif tested < 4 * tuning.GUESS_LABELS:
        text += f", and partly on a guess from {shape}"
    if record:
        text += (
            f", and on how {len(record.labels):,} answers compared with the predictions before them"
        )
    text += "." if tested else ". Label another row of each class."
    if (unseen := unseen_share(solution)) >= 0.01:
        text += f" It allows for about {unseen:.0%} of the rows being in classes not yet seen."
    return text


def _angle(share: Array | float) -> Array:
    return np.arcsin(np.sqrt(share))
