"""Categories, as one indicator for each level."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.coordinates.part import Step
from gbflow.coordinates.relations import related

MOST_LEVELS = 50  # rarer ones are too small to learn from, and only widen the table
WEIGHT = 0.4  # of an indicator, where a number's range is 1; more, and the numbers go unheard
RARITY_POWER = 0.25  # rarer levels weigh gently less, as they would split off tiny clusters


@dataclass(frozen=True, eq=False)
class Indicators(Step):
    """A rare level and a level that is new have no indicator."""

    levels: Array

    @classmethod
    def fit(cls, values: Array, gaps: bool) -> Self:
        """With `gaps`, those are a level too: "unknown" and "none" are often real answers."""
        counts = Counter(values.tolist()) if gaps else _counts(values)
        commonest = sorted(counts, key=lambda level: (-counts[level], level))[:MOST_LEVELS]
        return cls(np.array(commonest, dtype=object))

    def __call__(self, rows: Array) -> Array:
        places = {level: place for place, level in enumerate(self.levels)}
        codes = np.fromiter(map(places.get, rows.tolist(), repeat(-1)), np.intp, len(rows))
        return codes[:, None] == np.arange(len(places))


def weights(indicators: Array, widths: Sequence[int], numbers: Array) -> Array:
    """A weight for each indicator. `widths` has each category's number of levels.

    A column that follows the classes is related to others that do. So the categories that are
    related to no other column share the weight of one, and many of them cannot drown the rest.
    """
    owners = np.repeat(np.arange(len(widths)), widths)
    shares = indicators.mean(axis=0)
    largest = np.zeros(len(widths))
    np.maximum.at(largest, owners, shares)
    factors = WEIGHT * (shares / np.where(largest > 0, largest, 1)[owners]) ** RARITY_POWER
    blocks = [*np.hsplit(indicators, np.cumsum(widths)[:-1]), *numbers.T[:, :, None]]
    lone = ~related(blocks)[: len(widths)]
    return factors / np.where(lone[owners], np.sqrt(lone.sum()), 1)


def describe(values: Array) -> str:
    counts = _counts(values)
    gaps = len(values) - counts.total()
    rare = f", the commonest {MOST_LEVELS} told apart" * (len(counts) > MOST_LEVELS)
    return f"{len(counts):,} categories{rare}" + (f"; {gaps:,} missing" if gaps else "")


def _counts(values: Array) -> Counter[str]:
    counts = Counter(values.tolist())
    del counts[""]
    return counts
