"""Categories, as one indicator for each level."""

from collections import Counter
from dataclasses import dataclass
from itertools import repeat
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.part import Step

MOST_LEVELS = 50  # rarer ones are too small to learn from, and only widen the table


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


def describe(values: Array) -> str:
    counts = _counts(values)
    gaps = len(values) - counts.total()
    rare = f", the commonest {MOST_LEVELS} told apart" * (len(counts) > MOST_LEVELS)
    return f"{len(counts):,} categories{rare}" + (f"; {gaps:,} missing" if gaps else "")


def _counts(values: Array) -> Counter[str]:
    counts = Counter(values.tolist())
    del counts[""]
    return counts
