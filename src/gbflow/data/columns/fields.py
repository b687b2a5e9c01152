"""Giving a column its type, and reading later tables' columns as that type."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns import vectors
from gbflow.data.columns.column import Column, Kind
from gbflow.data.columns.conventions import Convention, Quantities, span_of
from gbflow.data.columns.numbers import TRUTH
from gbflow.data.columns.quantities import QuantityReader
from gbflow.data.columns.strings import (
    MISSING,
    Cells,
    factorize,
    is_filled,
    is_gap,
    sampled_cells,
    spelling_free,
    tidy,
    to_numpy,
)
from gbflow.data.columns.table import Table
from gbflow.errors import InputError, listing, warn

FEWEST_ROWS = 10  # in a shorter table, any column may look like an id by chance
OWN_TEXT = 0.6  # with more distinct values than this share of its rows, text is no category
JUDGED_CELLS = 2_000
REMEMBERED_LEVELS = 5_000
STOPS = ".。"  # "South." is the same category as "South"


@dataclass(frozen=True)
class Field:
    """What a column means."""

    name: str
    kind: Kind
    convention: Convention = field(default_factory=Convention)
    levels: tuple[str, ...] = ()  # of a category, the commonest first
    width: int = 1  # of a matrix


class FieldReader:
    def __init__(self, table: Table, options: Mapping[str, Any]) -> None:
        self.table = table
        self.quantities = QuantityReader(table, options)

    def decide(
        self,
        column: int,
        kind: Kind | None,
        is_free_text: Callable[[Array], bool],
        are_levels: Callable[[Quantities], bool] = lambda found: False,
    ) -> tuple[Field, Any]:
        """A column's meaning, from its cells unless `kind` is given, and its values.

        Text that is neither categories nor free text is of the kind ID, and has no values.
        `are_levels` tells which numbers are categories.
        """
        name, cells = self.table.names[column], self.table.cells[column]
        if isinstance(cells, Column):
            return Field(name, cells.kind, width=cells.values.shape[1]), cells.values
        if kind in (None, Kind.NUMBER) and (matrix := self._matrix(column)) is not None:
            return Field(name, Kind.EMBEDDING, width=matrix.shape[1]), matrix
        if kind in (None, Kind.NUMBER):
            found = self.quantities.read(column) if kind else self.quantities.guess(column)
            if found is not None:
                if kind is None and are_levels(found):
                    return self.decide(column, Kind.CATEGORY, is_free_text)
                span = () if found.convention.dates else span_of(found.values)
                values = self._values_with_warning(column, found)
                return Field(name, Kind.NUMBER, replace(found.convention, span=span)), values
        strings = self.table.strings(column)
        sample = sampled_cells(strings.filter(is_filled(strings)), JUDGED_CELLS)
        if kind == Kind.TEXT or (kind is None and is_free_text(_texts(sample))):
            return Field(name, Kind.TEXT), _texts(strings)
        # Spelling hardly matters to so many different values, and tidying them takes long.
        many = max(OWN_TEXT * len(strings), REMEMBERED_LEVELS)
        if kind is None and pc.count_distinct(strings).as_py() > many:
            return Field(name, Kind.ID), None
        levels, codes = _levels(strings, is_fit=True)
        counts = np.bincount(codes, minlength=len(levels)) * (levels != "")
        distinct, present = np.count_nonzero(counts), counts.sum()
        most_differ = present >= FEWEST_ROWS and distinct > OWN_TEXT * present
        if kind is None and (most_differ or distinct == len(codes)):
            return Field(name, Kind.ID), None
        commonest = np.argsort(-counts, kind="stable")[: min(distinct, REMEMBERED_LEVELS)]
        return Field(name, Kind.CATEGORY, levels=tuple(levels[commonest])), levels[codes]

    def recall(self, column: int, known: Field) -> Any:
        """A column's values as they were meant at the fit, whatever type they arrive in."""
        cells = self.table.cells[column]
        if known.kind in (Kind.VECTOR, Kind.EMBEDDING, Kind.COUNTS) or isinstance(cells, Column):
            return self._recall_matrix(column, known)
        if known.kind == Kind.TEXT:
            return _texts(self.table.strings(column))
        if known.kind == Kind.CATEGORY:
            return self._recall_levels(column, known)
        found = self.quantities.read(column, known.convention)
        held, read = "dates" if known.convention.dates else "numbers", ~np.isnan(found.values)
        if found.share < 0.5:
            raise self._changed(column, held, int(found.unreadable.argmax()))
        if found.convention.dates != known.convention.dates and read.any():
            raise self._changed(column, held, int(read.argmax()))
        return self._values_with_warning(column, found)

    def _recall_matrix(self, column: int, known: Field) -> Any:
        cells = self.table.cells[column]
        matrix = cells.values if isinstance(cells, Column) else self._matrix(column)
        if matrix is None and not is_filled(cells).any():
            return np.full((len(self.table), known.width), np.nan)
        if matrix is None or matrix.shape[1] != known.width:
            raise self._changed(column, f"{known.width:,} numbers in each row", 0)
        return matrix

    def _recall_levels(self, column: int, known: Field) -> Array:
        levels, codes = _levels(self.table.strings(column))
        fitted = {"", *known.levels}
        by_value = {_value_of(level): level for level in reversed(known.levels)}
        for index, level in enumerate(levels):
            if level not in fitted:
                levels[index] = by_value.get(_value_of(level), level)
        unseen = np.array([level not in fitted for level in levels], bool)
        if unseen[codes].sum() > (levels != "")[codes].sum() / 2:
            warn(
                f"{self.table.name}: most of column {known.name!r} holds categories that the "
                f"fit never saw ({listing(levels[unseen], 3)}, where it saw "
                f"{listing(known.levels, 3)}). They tell nothing. Spell them as at the fit."
            )
        return np.asarray(levels[codes])

    def _matrix(self, column: int) -> Array | None:
        matrix = vectors.as_matrix(self.table.cells[column])
        if matrix is not None and np.isinf(matrix).any():
            place = self.table.place(int(np.isinf(matrix).any(axis=1).argmax()), column)
            raise InputError(f"{place}: the vector holds infinity. Use NaN for gaps.")
        return matrix

    def _changed(self, column: int, held: str, row: int) -> InputError:
        return InputError(
            f"{self.table.place(row, column)}: the column held {held} in the fit, but now holds "
            f"{self.table.row(row)[column][:60]!r}. Write it as it was then."
        )

    def _values_with_warning(self, column: int, found: Quantities) -> Array:
        if found.unreadable.any():
            row = int(found.unreadable.argmax())
            warn(
                f"{self.table.place(row, column)}: {self.table.row(row)[column]!r} stands among "
                f"{'dates' if found.convention.dates else 'numbers'}. It was taken as missing "
                f"({found.unreadable.sum():,} such cells). Correct it, or pass the column to "
                f"{self.table.override('categorical')}."
            )
        return found.values


def _texts(strings: Cells) -> Array:
    gaps = pc.is_in(pc.ascii_lower(strings), pa.array(sorted(MISSING)))
    return to_numpy(pc.if_else(gaps, "", strings))


def _levels(strings: Cells, is_fit: bool = False) -> tuple[Array, Array]:
    """The distinct values in one spelling, with "" for a gap, and each cell's index among them."""
    texts, codes = factorize(strings)
    keys, seen = ["" if is_gap(t) else spelling_free(t) for t in texts], dict[str, int]()
    bare = set(keys) - {""} if is_fit else ()  # later tables are spelt after the fit's levels
    keys = [key.rstrip(STOPS) if key.rstrip(STOPS) in bare else key for key in keys]
    merged = [seen.setdefault(key, len(seen)) for key in keys]
    return np.array(list(seen), dtype=object), np.array(merged, dtype=np.intp)[codes]


def _value_of(level: str) -> str | float:
    """What is left of a level such as 007, 1.50 or True once a program has read it as a number."""
    try:
        return float(TRUTH.get(level, level))
    except ValueError:
        # An earlier release kept full-width letters apart.
        return tidy(level).rstrip(STOPS) or level
