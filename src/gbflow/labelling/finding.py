"""The search for one class: the order of the unread rows, and how many wanted ones are left."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.model.ranking import Ranker
from gbflow.model.remaining import Remaining, remaining

# Rows of each side. With fewer, the ranking is a guess, and so would the estimate be.
FEWEST_FOUND, FEWEST_OTHERS = 5, 50
CURVE_POINTS = 200


@dataclass(frozen=True, eq=False)
class Search:
    order: Array  # the unread rows, likeliest first
    left: Remaining | None  # None until rows of both sides are known
    has_estimate: bool

    @classmethod
    def of(cls, ranker: Ranker, labels: Mapping[int, str], wanted: str) -> Self:
        read = np.fromiter(labels, int, len(labels))
        is_found = np.array([name == wanted for name in labels.values()], bool)
        found, others = read[is_found], read[~is_found]
        scores, is_trained = ranker.scores(found, others)
        order = np.argsort(-scores, kind="stable")
        left = remaining(scores, found, others) if is_trained else None
        has_estimate = len(found) >= FEWEST_FOUND and len(others) >= FEWEST_OTHERS
        return cls(order[~np.isin(order, read)], left, has_estimate)


@dataclass(frozen=True)
class Found:
    """A search as it is reported."""

    wanted: str
    found: int
    read: int
    size: int
    curve: list[list[int]]  # rows read and rows found, along the way
    left: int | None  # like the next, an estimate
    interval: list[int] | None

    @classmethod
    def of(cls, search: Search, labels: Mapping[int, str], wanted: str, size: int) -> Self:
        """`labels` are oldest first, and may be ahead of the search."""
        found = np.cumsum([0, *(name == wanted for name in labels.values())])
        read = np.unique(np.linspace(0, len(labels), CURVE_POINTS).astype(int))
        left, interval = None, None
        if search.left and search.has_estimate:
            unread, (low, high) = size - len(labels), search.left.interval
            left = min(round(search.left.expected), unread)
            interval = [min(int(low), unread), min(int(np.ceil(high)), unread)]
        curve = np.column_stack([read, found[read]]).tolist()
        return cls(wanted, int(found[-1]), len(labels), size, curve, left, interval)
