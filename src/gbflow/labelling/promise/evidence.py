"""What the answers say about a frozen test. The order in which they came is of no account."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.labelling.promise import betting, boundary
from gbflow.labelling.promise.frozen import LABELLED, Frozen
from gbflow.labelling.promise.planning import Allowance

EXACT_SHARE = 0.9  # of a search's risk. Betting has the rest, and goes on where rows are skipped
STOPS = 32  # of the boundary are worked out at a time


@dataclass(frozen=True, eq=False)
class Evidence:
    """A fault is a row that was predicted wrong or, in finding, one that is wanted."""

    test: Frozen
    risk: float
    classes: list[str]  # the test's, under their present names
    codes: Array  # the test's, by row
    order: Array  # of the draws
    is_open: Array  # like the next, for each draw
    faults: Array  # an open row counts as one, so nothing is gained by a skip
    reopened: int  # rows that had a label at the start and have lost it, and so may be faults

    @classmethod
    def of(
        cls,
        test: Frozen,
        risk: float,
        rows: Array,
        classes: list[str],
        labels: Mapping[int, str],
    ) -> Self:
        """`rows` are the table's, in the test's order. In finding, `classes` is the wanted one."""
        codes, answers = np.empty(len(rows), int), np.full(len(rows), -1)
        codes[rows], order = test.codes, rows[test.order]
        code_of = {name: code for code, name in enumerate(classes)}
        answers[list(labels)] = [code_of.get(name, len(classes)) for name in labels.values()]
        is_open, agrees = answers[order] < 0, answers[order] == codes[order]
        faults = is_open | (agrees if test.wanted else ~agrees)
        reopened = int(((codes == LABELLED) & (answers < 0)).sum())
        return cls(test, risk, classes, codes, order, is_open, faults, reopened)

    @cached_property
    def mended(self) -> int:
        """The faults that have an answer by now, whether or not a draw led to them."""
        return int((self.faults & ~self.is_open).sum())

    def leaves_at_most(self, faults: int) -> bool:
        """Whether the test has ruled out that more faults than these have no answer."""
        null = self.mended + faults - self.reopened + 1
        if null <= self.mended:
            return False
        # Further on, most rows are open, and could not add to the wealth.
        draws = self.faults[: 2 * np.count_nonzero(~self.is_open)].astype(float)
        risk = self.risk * (1 - EXACT_SHARE if self.test.wanted else 1)
        size, bets = len(self.order), self.test.bets
        return null >= self._exactly_ruled_out or betting.rejects(draws, size, null, bets, risk)

    def most_left(self) -> int:
        return bisect_left(range(len(self.codes)), True, key=self.leaves_at_most)

    @cached_property
    def _exactly_ruled_out(self) -> float:
        """The boundary was drawn for the test's own figure, and leaves no room for a skip."""
        if not self.test.wanted:
            return np.inf
        counts = range((self.mended // STOPS + 1) * STOPS)
        room = Allowance(self.test.percent, 0, is_finding=True).ratio
        nulls = tuple(
            k + (self.test.found + k) * room.numerator // room.denominator + 1 for k in counts
        )
        stops = boundary.stops(len(self.order), nulls, EXACT_SHARE * self.risk)
        passed = np.flatnonzero(self.faults.cumsum()[stops - 1] <= np.arange(len(stops)))
        return nulls[passed[0]] if len(passed) else np.inf
