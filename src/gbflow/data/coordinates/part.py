"""The encoding of one column, or of several together: a chain of fitted steps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, sampled
from gbflow.data.columns.column import Column, Kind
from gbflow.data.store.records import Tagged

SAMPLE_ROWS = 20_000  # encodings are learned from this many, so that the time is linear
BAND_ENTRIES = 2**17  # a band of a narrow table stays in the processor's cache
LEAST_BAND_ROWS = 256  # below this, products with a wide band lose speed
SPARSE_BAND_ROWS = 4_000
# Coordinates are rounded to this grid, so that a change of units gives the very same ones.
GRID = 2.0**-20


class Step(Tagged, ABC):
    """A fitted map that treats each row by itself."""

    @abstractmethod
    def __call__(self, rows: Any) -> Any: ...


@dataclass(frozen=True, eq=False)
class Part(Tagged):
    """Turns the columns called `names` into coordinates. The first step gets a list of them.

    `layout` has the name, the kind and the width of each block of the result.
    """

    names: tuple[str, ...]
    steps: tuple[Step, ...]
    layout: tuple[tuple[str, str, int], ...]
    description: str
    band_rows: int  # how many rows are transformed at once

    @property
    def width(self) -> int:
        return sum(width for _, _, width in self.layout)

    def points(self, values: Sequence[Any]) -> Array:
        return np.concatenate([found for _, found in self.bands(values)])

    def bands(self, values: Sequence[Any]) -> Iterator[tuple[slice, Array]]:
        for start in range(0, values[0].shape[0], self.band_rows):
            band = slice(start, start + self.band_rows)
            yield band, dense(apply_steps(self.steps, [column[band] for column in values]))


@dataclass(frozen=True, eq=False)
class Chain:
    """A pipeline while it is being fitted. `rows` is the sample after the steps so far."""

    rows: Any
    steps: tuple[Step, ...] = ()
    phrases: tuple[str, ...] = ()

    def then(self, step: Step, phrase: str = "") -> "Chain":
        return Chain(step(self.rows), (*self.steps, step), self.phrases).described(phrase)

    def described(self, phrase: str) -> "Chain":
        return Chain(self.rows, self.steps, (*self.phrases, phrase)) if phrase else self

    @property
    def description(self) -> str:
        return ", then ".join(self.phrases)

    def part(
        self,
        columns: Sequence[Column],
        kind: Kind,
        band_rows: int,
        layout: Sequence[tuple[str, str, int]] = (),
    ) -> Part:
        """The finished encoding: one block of this `kind`, unless a `layout` is given."""
        names = tuple(column.name for column in columns)
        whole = ((", ".join(names), kind.value, self.rows.shape[1]),)
        return Part(names, self.steps, tuple(layout) or whole, self.description, band_rows)


def apply_steps(steps: Sequence[Step], rows: Any) -> Any:
    for step in steps:
        rows = step(rows)
    return rows


def sample_of(columns: Sequence[Column], most: int = SAMPLE_ROWS) -> list[Any]:
    """The same rows of each column."""
    return [sampled(column.values, most) for column in columns]


def band_rows_for(matrix: Any) -> int:
    if sparse.issparse(matrix):
        return SPARSE_BAND_ROWS
    return max(LEAST_BAND_ROWS, BAND_ENTRIES // int(matrix.shape[1]))


def dense(matrix: Any) -> Array:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix, dtype=float)


@dataclass(frozen=True)
class OnGrid(Step):
    def __call__(self, rows: Any) -> Array:
        cells = dense(rows) * (1 / GRID)
        return np.multiply(np.rint(cells, out=cells), GRID, out=cells)
