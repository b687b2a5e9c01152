"""What the answers say about a frozen test. The order in which they came is of no account."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.labelling.promise import betting
from gbflow.labelling.promise.frozen import LABELLED, Frozen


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

    @property
    def mended(self) -> int:
        """The faults that have an answer by now, whether or not a draw led to them."""
        return int((self.faults & ~self.is_open).sum())

    def leaves_at_most(self, faults: int) -> bool:
        null = self.mended + faults - self.reopened + 1
        if null <= self.mended:
            return False
        return betting.rejects(self._draws, len(self.order), null, self.test.bets, self.risk)

    def most_left(self) -> int:
        most = betting.most_faults(self._draws, len(self.order), self.test.bets, self.risk)
        return max(most - self.mended, 0) + self.reopened

    @property
    def _draws(self) -> Array:
        """Further on, most rows are open, and could not add to the wealth."""
        return self.faults[: 2 * np.count_nonzero(~self.is_open)].astype(float)
