"""The cheapest way to a promise, if the model is right about its own faults.

Nothing here bears on the guarantee. A bad forecast costs answers, and no more.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import betainc

from gbflow.arrays import Array

FEWEST = 5  # answers: no step is planned to be shorter
CHOICES, LENGTHS = 16, 64  # how many numbers of doubtful rows, and of draws, are tried
DRAWS_TELL = 1.15  # draws may cost so much more, as they also show how good the forecast is
LOOKING = 2.5  # to look after every draw costs about as much as a risk so many times smaller
# Faults fall about as the labels' number to this power, beside those that the answers mend.
LEARNING = 0.15


@dataclass(frozen=True)
class Allowance:
    """How many faults a promise may leave."""

    percent: float
    base: int  # the table's rows, or the wanted rows that are found
    is_finding: bool

    @cached_property
    def ratio(self) -> Fraction:
        share = Fraction(str(self.percent)) / 100
        return (1 - share) / share if self.is_finding else 1 - share

    @property
    def faults(self) -> int:
        return int(self.base * self.ratio)

    def after(self, mended: Array) -> Array:
        return np.floor((self.base + self.is_finding * mended) * float(self.ratio))

    def share(self, faults: int) -> float:
        """The share that holds with so many faults left."""
        whole = self.base + self.is_finding * faults
        return 1 - faults / whole if whole else 1.0


class Plan(NamedTuple):
    doubtful: int  # rows to answer before any draw
    answers: int  # in all


class Underway(NamedTuple):
    size: int
    drawn: int
    mended: int


def faults_met(doubts: Array) -> Array:
    """How many to expect among the 0, 1, 2, … open rows that are likeliest to be faults."""
    return np.append(0, np.sort(doubts.clip(0, 1))[::-1].cumsum())


def cheapest(
    sums: Array, allowance: Allowance, risk: float, labels: int, test: Underway | None = None
) -> Plan:
    """`sums` are the `faults_met`. A new `test` is None."""
    size = len(sums) - 1
    first = np.append(0, _steps(size, CHOICES)).astype(int)[:, None]
    if test and allowance.is_finding:  # its boundary takes no account of rows that were not drawn
        first = first[:1]
    mended, rest, left = sums[first], size - first, sums[-1] - sums[first]
    if not test and not allowance.is_finding:
        left = left * (labels / (labels + first)) ** LEARNING
    draws = _steps(rest + 1, LENGTHS)
    share = draws / (rest + 1)
    met = found = left * share
    allowed = allowance.after(mended + found)
    null = found + allowed + 1
    if test:
        share = np.minimum((test.drawn + draws) / test.size, 1)
        met, null = share * (test.mended + sums[-1]), test.mended + mended + null
    # The chance of meeting so few of `null` faults, if each is drawn with the chance `share`.
    by_luck = betainc(np.maximum(null - met, 1e-9), met + 1, 1 - share)
    ends = (by_luck <= risk / LOOKING) | (rest - draws <= allowed)
    costs = first[:, 0] + draws[np.arange(len(draws)), ends.argmax(axis=1)]
    best = int(costs.argmin())
    if not allowance.is_finding and costs[0] <= DRAWS_TELL * costs[best]:
        best = 0
    return Plan(int(first[best, 0]), int(min(costs[best], size)))


def _steps(most: Array | int, count: int) -> Array:
    """Whole numbers up to `most`, closer together among the small ones."""
    least = np.minimum(FEWEST, most)
    return np.ceil(least + (most - least) * (np.arange(count) / (count - 1)) ** 3)
