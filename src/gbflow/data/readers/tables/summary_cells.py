"""Whether a number is a statistic of other numbers, and how likely that is by chance."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.numbers import numeral

OUTDATED_BY = 0.15  # of the sum


@dataclass(frozen=True)
class SummaryCell:
    """One number of a row that may be a total, and the numbers that it might sum up."""

    text: str
    value: float
    others: Array

    @property
    def step(self) -> float:
        """The place of the last digit shown."""
        found = numeral(self.text)
        digits = re.sub(r"\D", "", found.digits) if found else ""
        if not digits.strip("0") or not self.value:
            return 1.0
        return max(abs(self.value) / float(digits), 1e-9 * abs(self.value))

    def chance(self) -> float:
        """How likely an ordinary row is to match a statistic as well; 1 if it matches none."""
        best = 1.0
        for statistic, tolerance in self._statistics():
            if abs(self.value - statistic) <= tolerance:
                near = np.count_nonzero(np.abs(self.others - statistic) <= tolerance)
                beyond = not self.others.min() <= statistic <= self.others.max()
                room = max(np.ptp(self.others), abs(statistic) if beyond else 0, tolerance)
                by_width = 2 * tolerance / room / (len(self.others) ** 2 if beyond else 1)
                best = min(best, max(near / len(self.others), by_width))
        return best

    def is_near_sum(self) -> bool:
        """Whether it could be a total that was not updated."""
        total = self.others.sum()
        is_large = abs(self.value) > 3 * np.abs(self.others).max()
        return bool(is_large and abs(self.value - total) <= OUTDATED_BY * abs(total))

    def is_order_statistic(self) -> bool:
        """These are values that ordinary rows have too, so only a name can tell."""
        statistics = [*np.quantile(self.others, [0, 0.5, 1]), len(self.others)]
        return bool(np.abs(np.array(statistics) - self.value).min() <= 0.51 * self.step)

    def _statistics(self) -> Iterator[tuple[float, float]]:
        others, tolerance = self.others, 0.51 * self.step
        # Rounded terms need not add up to the rounded sum.
        yield others.sum(), tolerance * (1 if self.step >= 1 else np.sqrt(len(others)))
        yield others.mean(), tolerance
        yield others.std(ddof=1), tolerance
        yield others.std(), tolerance
