"""What the answers measure, since each is compared with the prediction made before it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from gbflow.arrays import Array
from gbflow.labelling.answers.answer import AUDIT, SUGGESTED, Answer
from gbflow.model.trust.track_record import TrackRecord

TAIL = 0.025  # on each side of a 95% interval
# A model with under half the labels is a worse one, and its mistakes say little about this one.
RECENT = 0.5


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


def draw(closed: Array, count: int, seed: Sequence[int], twins: Array | None = None) -> Array:
    """Random open rows in random order, so that the first few are a fair sample too.

    A text that a closed row has too is not asked about again, while there are others.
    """
    free = np.flatnonzero(~closed)
    if twins is not None and len(fresh := free[~np.isin(twins[free], twins[closed])]):
        free = fresh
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


def track_record(answers: Iterable[Answer]) -> TrackRecord | None:
    """Rows that a person picked are left out: they were often picked for being wrong, or right."""
    tests = [a for a in answers if a.asked in (AUDIT, SUGGESTED) and a.labels and a.predicted]
    if not tests:
        return None
    return TrackRecord(
        predicted=np.array([answer.predicted for answer in tests], dtype=object),
        answered=np.array([answer.answer for answer in tests], dtype=object),
        confidence=np.array([answer.confidence for answer in tests]),
        is_random=np.array([answer.asked == AUDIT for answer in tests]),
        labels=np.array([answer.labels for answer in tests]),
        skipped=np.array([answer.skipped for answer in tests]),
    )


def exact_interval(hits: int, count: int, unknown: int = 0) -> tuple[float, float]:
    """Clopper and Pearson's 95% interval, however `unknown` further draws came out."""
    misses = count - hits
    low = betaincinv(hits, misses + unknown + 1, TAIL) if hits else 0.0
    high = betaincinv(hits + unknown + 1, misses, 1 - TAIL) if misses else 1.0
    return float(low), float(high)
