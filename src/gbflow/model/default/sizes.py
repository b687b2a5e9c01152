"""Where the boundaries between the classes lie, given that their sizes are not known.

RLS puts a boundary halfway between the labels, which is right only for classes of one size. So
each class's share is guessed, and its boundary is moved to the emptiest place near that share.
A class that is a cluster of its own has a gap around it, and so keeps its rows.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from gbflow.arrays import Array
from gbflow.model import tuning

TOLD_FREEDOM = 4
BINS = 200
SHARPNESS, STRIDE, STEPS = 8, 1.5, 10  # of the softmax that matches the shares, and its search


@dataclass(frozen=True, eq=False)
class Sizes:
    """The classes' likely shares of the unlabelled rows."""

    shares: Array
    told: Array  # whether each share is the user's
    gaps_mislead: bool

    def offsets(self, scores: Array) -> Array:
        """What to add to each class's score. `scores` are those of unlabelled rows."""
        offsets = _matching(scores, self.shares)
        classes = len(offsets)
        for own in range(classes) if classes > 2 else [int(self.told.argmax())]:
            moved = scores + offsets
            margins = moved[:, own] - np.delete(moved, own, axis=1).max(axis=1)
            offsets[own] -= _emptiest(margins, self.shares[own], self.told[own], self._pulls(own))
        return offsets - offsets.mean()

    def _pulls(self, own: int) -> tuple[float, float]:
        """Categories leave gaps that mean nothing, and so do the clusters of further classes."""
        if self.gaps_mislead or len(self.shares) > 2:
            return 0, tuning.DOUBTED_VALLEY_PULL
        return 0 if self.told[own] else tuning.SLOPE_PULL, tuning.VALLEY_PULL


def guess_sizes(
    scores: Array, labels: Array, told: Mapping[int, float], rows: int, gaps_mislead: bool
) -> Sizes:
    """From the unlabelled rows' scores, and the number of `labels` in each class.

    `told` has the shares of all the `rows` that the user knows; the other classes divide the rest.
    """
    classes, labels = len(labels), np.maximum(labels, 0.5)  # a class may have no label
    won = np.bincount(scores.argmax(axis=1), minlength=classes) + 1
    surplus = np.log(won / labels) + tuning.MEAN_SCORE_WEIGHT * scores.mean(axis=0) / (
        scores.std() or 1
    )
    surplus -= surplus.mean()
    strength = (surplus**2).mean() * labels.mean()
    real = strength / (strength + tuning.EVEN_ODDS)
    shares = labels * np.exp(
        surplus * ((1 - real) * tuning.KEPT_OF_SMALL_SURPLUS + real * tuning.KEPT_OF_LARGE_SURPLUS)
    )
    known = np.isin(np.arange(classes), list(told))
    left = max(rows - labels.sum(), 1)
    for code, share in told.items():
        shares[code] = max(share * rows - labels[code], 0.5) / left
    if not known.all():
        shares[~known] *= max(1 - shares[known].sum(), 0.5 / left) / shares[~known].sum()
    return Sizes(shares / shares.sum(), known, gaps_mislead)


def _matching(scores: Array, shares: Array) -> Array:
    """Offsets under which the classes win about these shares (Sinkhorn's iteration)."""
    unit = (scores.std() or 1) / SHARPNESS
    powers, logs = softmax(scores / unit, axis=1), np.zeros(len(shares))
    for _ in range(STEPS):
        factors = np.exp(logs)
        won = factors * (powers.T @ (1 / (powers @ factors))) / len(scores)
        logs += STRIDE * np.clip(np.log(shares / (won + 1e-9)), -3, 3)
    return logs * unit


def _emptiest(margins: Array, share: float, told: bool, pulls: tuple[float, float]) -> float:
    """The posterior median of a threshold that should leave `share` above it, and lie in a gap."""
    spread = margins.std()
    if spread <= 1e-9 * np.abs(margins).max():
        return 0.0
    counts, edges = np.histogram(margins, BINS)
    thresholds, centres = edges[1:-1], (edges[1:] + edges[:-1]) / 2
    bumps = np.exp(-0.5 * ((thresholds[:, None] - centres) / (tuning.GAP_WIDTH * spread)) ** 2)
    crowd = bumps @ counts
    below = np.cumsum(counts)[:-1]
    log_odds = np.log((len(margins) - below) / below)
    off = log_odds - np.log(share / (1 - share))
    surprise = (off / tuning.GUESS_ERROR) ** 2 / 2
    if told:  # Student's t: users are mostly close, but an empty gap can show that one is not
        surprise = (TOLD_FREEDOM + 1) / 2 * np.log1p((off / tuning.TOLD_ERROR) ** 2 / TOLD_FREEDOM)
    room = np.abs(np.gradient(log_odds)) + 4 / BINS  # the prior is on shares, not on thresholds
    weights = np.log(room) - surprise + _emptiness(crowd, len(margins), *pulls)
    weights = np.cumsum(np.exp(weights - weights.max()))
    return float(thresholds[np.searchsorted(weights, weights[-1] / 2)])


def _emptiness(crowd: Array, rows: int, slope_pull: float, valley_pull: float) -> Array:
    """The log likelihood of each threshold, from the number of rows near it."""
    rims = np.minimum(np.maximum.accumulate(crowd), np.maximum.accumulate(crowd[::-1])[::-1])
    valley = np.log((crowd + 1) / (rims + 1) + tuning.EMPTY_VALLEY)  # one stray row makes no rim
    return -slope_pull * np.log(crowd / rows + tuning.EMPTY_SHARE) - valley_pull * valley
