"""What the answers for random rows measure: the accuracy, and each class's share."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from gbflow.arrays import Array
from gbflow.labelling.answers.answer import AUDIT, Answer

TAIL = 0.025  # on each side of a 95% interval
# A model with under half the labels is a worse one, and its mistakes say little about this one.
RECENT = 0.5
LEAST_FOR_SHARES = 10  # with fewer answers, every interval spans half the scale


@dataclass(frozen=True)
class Audit:
    """How the predictions for random rows compared with their answers."""

    right: int
    asked: int
    skipped: int  # random rows left unanswered, which might all have been right or all wrong
    labels: int  # how many labels the last of the measured models had

    @property
    def accuracy(self) -> float:
        return self.right / self.asked

    @property
    def interval(self) -> tuple[float, float]:
        return exact_interval(self.right, self.asked, self.skipped)


def draw(labelled: Array, count: int, seed: Sequence[int]) -> Array:
    """Random unlabelled rows in random order, so that the first few are a fair sample too."""
    free = np.flatnonzero(~labelled)
    return np.random.default_rng(seed).choice(free, min(count, len(free)), replace=False)


def measure(answers: Sequence[Answer]) -> Audit | None:
    """The accuracy of the predictions that were made before each answer was known."""
    scored = [answer for answer in answers if answer.asked == AUDIT and answer.labels]
    if not scored:
        return None
    labels = max(answer.labels for answer in scored)
    recent = [answer for answer in scored if answer.labels >= RECENT * labels]
    right = sum(answer.answer == answer.predicted for answer in recent)
    return Audit(right, len(recent), sum(answer.skipped for answer in recent), labels)


def measured_shares(
    answers: Sequence[Answer], classes: Sequence[str], codes: Array
) -> Array | None:
    """For each class its share of all rows, then the two ends of a 95% interval."""
    drawn = [answer for answer in answers if answer.asked == AUDIT]
    if len(drawn) < LEAST_FOR_SHARES:
        return None
    skipped, unlabelled = sum(answer.skipped for answer in drawn), int((codes < 0).sum())
    counts = []
    for code, name in enumerate(classes):
        hits, given = sum(answer.answer == name for answer in drawn), int((codes == code).sum())
        rates = np.array([hits / len(drawn), *exact_interval(hits, len(drawn), skipped)])
        # The sample speaks for the rows that it was drawn from; the others are simply counted.
        count = given - hits + rates * (unlabelled + len(drawn))
        counts.append(np.clip(count, given, given + unlabelled))
    return np.array(counts) / len(codes)


def exact_interval(hits: int, count: int, unknown: int = 0) -> tuple[float, float]:
    """Clopper and Pearson's 95% interval, however `unknown` further draws came out."""
    misses = count - hits
    low = betaincinv(hits, misses + unknown + 1, TAIL) if hits else 0.0
    high = betaincinv(hits + unknown + 1, misses, 1 - TAIL) if misses else 1.0
    return float(low), float(high)
