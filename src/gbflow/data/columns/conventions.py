"""A column's numbers or dates, with how it writes them."""

from dataclasses import dataclass, replace

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.data.columns.strings import Shapes

MOSTLY = 0.8  # this share of numbers or dates makes the rest typing errors
FEW_WORDS, MANY_VALUES = 3, 8  # more values than a rating scale has
CENTURY_TURNS_AT = 69  # as in POSIX: 68 is 2068, and 69 is 1969
JUDGED_VALUES = 1_000
Span = tuple[float, ...]  # how small and how large numbers usually are; empty if that is unknown


@dataclass(frozen=True)
class Convention:
    """How a column writes its quantities. None where no cell shows it."""

    dates: bool = False
    decimal: str | None = None
    day_first: bool | None = None
    unit: str | None = None
    currency: str | None = None
    gaps: tuple[str, ...] = ()  # its own few words for a gap, such as n.d.
    century: int = CENTURY_TURNS_AT  # the first year of two digits that lies before 2000
    span: Span = ()

    @property
    def way(self) -> str | None:
        """As --decimal or --dates would say it."""
        return {True: "dmy", False: "mdy", None: self.decimal}[self.day_first]


@dataclass(frozen=True, eq=False)
class Quantities:
    values: Array  # NaN for gaps and unreadable cells
    unreadable: Array  # a mask of the cells that hold something else
    convention: Convention

    @property
    def share(self) -> float:
        """Of the cells that are not gaps, how many could be read."""
        read = int((~np.isnan(self.values)).sum())
        return read / (read + int(self.unreadable.sum())) if self.unreadable.any() else 1.0

    @property
    def is_mostly_values(self) -> bool:
        """Whether these are mostly quantities, or many different ones beside a few words."""
        if self.share >= MOSTLY:
            return True
        different = len(np.unique(self.values[~np.isnan(self.values)]))
        return bool(self.convention.gaps) and different >= MANY_VALUES


def span_of(values: Array) -> Span:
    sizes = np.abs(sampled(values, JUDGED_VALUES))
    sizes = np.sort(sizes[np.isfinite(sizes) & (sizes > 0)])
    tail = len(sizes) // 100
    return (float(sizes[tail]), float(sizes[-1 - tail])) if len(sizes) else ()


def quantities_of(values: Array, shapes: Shapes | None, convention: Convention) -> Quantities:
    """`shapes` has the text that the values were read from, unless all of it could be read."""
    unreadable = np.isinf(values) if shapes is None else shapes.present & ~np.isfinite(values)
    if not unreadable.any():
        return Quantities(values, unreadable, convention)
    if shapes and len(words := shapes.cells.filter(unreadable).unique()) <= FEW_WORDS:
        convention = replace(convention, gaps=tuple(words.to_pylist()))
    return Quantities(np.where(unreadable, np.nan, values), unreadable, convention)
