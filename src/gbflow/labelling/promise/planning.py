"""The cheapest way to a promise, if the model is right about its own faults.

Nothing here bears on the guarantee. A bad forecast costs answers, and no more.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.labelling.promise.betting import would_reject

FEWEST = 5  # answers: no step is planned to be shorter
CHOICES, LENGTHS = 16, 64  # how many numbers of doubtful rows, and of draws, are tried
# Faults fall about as the labels' number to this power, beside those that the answers mend.
LEARNING = 0.15


@dataclass(frozen=True)
class Allowance:
    """How many faults a promise may leave."""

    percent: float
    base: int  # the table's rows, or the wanted rows that are found
    is_finding: bool

    @property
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


def cheapest(
    doubts: Array,
    allowance: Allowance,
    bets: Sequence[float],
    risk: float,
    labels: int,
    test: Underway | None = None,
) -> Plan:
    """`doubts` are the open rows' chances of being faults. A new `test` is None."""
    size, sums = len(doubts), np.append(0, np.sort(doubts)[::-1].cumsum())
    first = np.append(0, np.geomspace(min(FEWEST, size), size, CHOICES)).astype(int)[:, None]
    mended, rest, left = sums[first], size - first, sums[-1] - sums[first]
    if not test and not allowance.is_finding:
        left = left * (labels / (labels + first)) ** LEARNING
    draws = np.ceil(np.geomspace(np.minimum(FEWEST, rest[:, 0] + 1), rest[:, 0] + 1, LENGTHS).T)
    found = left * draws / (rest + 1)
    allowed = allowance.after(mended + found)
    if test:
        rate = np.full(draws.shape, (test.mended + sums[-1]) / test.size)
        null = test.mended + mended + found + allowed + 1
        ends = would_reject(test.drawn + draws, rate, np.array(test.size), null, bets, risk)
    else:
        ends = would_reject(draws, left / (rest + 1), rest, found + allowed + 1, bets, risk)
    ends |= rest - draws <= allowed
    costs = first[:, 0] + draws[np.arange(len(draws)), ends.argmax(axis=1)]
    best = int(costs.argmin())
    return Plan(int(first[best, 0]), int(min(costs[best], size)))
