"""Reading a column as numbers or dates, and resolving ambiguous ones such as 1,234."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.column import Column
from gbflow.data.columns.conventions import Convention, Quantities, quantities_of
from gbflow.data.columns.dates import Dates, native_seconds, notation
from gbflow.data.columns.numbers import TRUTH, Numerals, numeral
from gbflow.data.columns.strings import Cells, Shapes, is_filled, is_gap, sampled_cells, to_numpy
from gbflow.data.columns.table import Table
from gbflow.errors import InputError, listing, warn

FEWEST_VALUES = 0.05  # the least share of numbers or dates in the preview
PREVIEW_CELLS = 100  # cells that show whether a column is worth reading as numbers at all
SAMPLE_CELLS = 10_000  # of the whole table, to resolve what is ambiguous in one column


def is_value(text: str) -> bool:
    return numeral(text) is not None or notation(text) is not None


class QuantityReader:
    """Reads one table's columns, so that each can resolve what is ambiguous in another."""

    def __init__(self, table: Table, options: Mapping[str, Any], remedy: str = "") -> None:
        """`remedy` is for a file to which --decimal and --dates do not apply."""
        self.table, self.options, self.remedy = table, options, remedy

    def guess(self, column: int) -> Quantities | None:
        """The column's numbers or dates, if that is what it mostly holds."""
        is_declared = pa.types.is_dictionary(self.table.cells[column].type)  # as categories
        if not is_declared and (plain := self._plain(column, Convention())):
            return plain
        preview = sampled_cells(self.table.strings(column), PREVIEW_CELLS).to_pylist()
        preview = [text for text in preview if not is_gap(text)]
        if not all(text.casefold() in TRUTH for text in preview) and (
            is_declared or sum(map(is_value, preview)) < FEWEST_VALUES * len(preview)
        ):
            return None
        return self._parsed(column, Convention(), forced=False)

    def read(self, column: int, known: Convention | None = None) -> Quantities:
        """The column's numbers or dates, however few. `known` is from an earlier table."""
        known = known or Convention()
        found = self._plain(column, known) or self._parsed(column, known, forced=True)
        assert found is not None
        return found

    def _plain(self, column: int, known: Convention) -> Quantities | None:
        """The quick way, for values that have their type, or are written as a program would."""
        cells = self.table.cells[column]
        if _is_native(cells) and pa.types.is_temporal(cells.type):
            return quantities_of(native_seconds(cells), None, Convention(dates=True))
        if _is_native(cells):
            return quantities_of(to_numpy(cells.cast(pa.float64(), safe=False)), None, Convention())
        if "," in (self._table_decimal, known.decimal):
            return None
        values = _plain_numbers(self.table.strings(column))
        convention = Convention(decimal=self._table_decimal)
        return None if values is None else quantities_of(values, None, convention)

    def _parsed(self, column: int, known: Convention, forced: bool) -> Quantities | None:
        cells = self.table.strings(column)
        if known.gaps:
            cells = pc.if_else(pc.is_in(cells, pa.array(known.gaps)), "", cells)
        shapes = Shapes(cells)
        dated, numbered = (
            shapes.counts[[parse(text) is not None for text in shapes.examples]].sum()
            for parse in (notation, numeral)
        )
        read = self._dates if dated > numbered else self._numbers
        return read(column, shapes, known, forced)

    def _dates(
        self, column: int, shapes: Shapes, known: Convention, forced: bool
    ) -> Quantities | None:
        dates = Dates(shapes)
        day_first = {"dmy": True, "mdy": False}.get(self.options.get("dates", ""), dates.day_first)
        if day_first is None and dates.ambiguous_row is not None:
            day_first = Dates(self._sample).day_first
        day_first = known.day_first if day_first is None else day_first
        convention = Convention(dates=True, day_first=day_first)
        found = quantities_of(dates.seconds(bool(day_first)), shapes, convention)
        if not forced and not found.is_mostly_values:
            return None
        if day_first is None and dates.ambiguous_row is not None:
            self._report_ambiguity(
                dates.ambiguous_row,
                column,
                "could start with the day or the month",
                "Say which with --dates dmy or --dates mdy.",
                "The month was taken to come first. If it does not, convert the column to dates.",
            )
            return replace(found, convention=replace(convention, day_first=False))
        return found

    def _numbers(
        self, column: int, shapes: Shapes, known: Convention, forced: bool
    ) -> Quantities | None:
        numerals = Numerals(shapes)
        decimal = self.options.get("decimal") or numerals.decimal or self._table_decimal
        decimal = decimal or known.decimal
        unit = known.unit or numerals.unit
        currencies = sorted({*numerals.currencies, *filter(None, [known.currency])})
        convention = Convention(False, decimal, None, unit, next(iter(currencies), None))
        found = quantities_of(numerals.values(decimal or ".", unit), shapes, convention)
        if not forced and (not found.is_mostly_values or _are_levels(found, numerals)):
            return None
        if decimal is None and numerals.ambiguous_row is not None:
            self._report_ambiguity(
                numerals.ambiguous_row,
                column,
                "has a comma that could mark decimals or thousands",
                "Say which with --decimal , or --decimal .",
                "It was taken to mark thousands. If it does not, convert the column to numbers.",
            )
            found = replace(found, convention=replace(convention, decimal="."))
        if len(currencies) > 1:
            warn(
                f"{self.table.name}: column {self.table.names[column]!r} mixes the currencies "
                f"{listing(currencies)}. The amounts were taken as they stand. Convert them to "
                f"one, or leave the column out with {self.table.override('ignore')}."
            )
        return found

    def _report_ambiguity(self, row: int, column: int, problem: str, flag: str, guess: str) -> None:
        """An error for a file, since a flag can resolve it. In Python, a warning of the guess."""
        start = f"{self.table.place(row, column)}: {self.table.row(row)[column]!r} {problem}."
        if self.table.layout:
            raise InputError(f"{start} {self.remedy or flag}")
        warn(f"{start} {guess}")

    @cached_property
    def _sample(self) -> Shapes:
        rows = max(20, SAMPLE_CELLS // len(self.table.names))
        texts = [
            cells[:rows].fill_null("")
            for cells in self.table.cells
            if not isinstance(cells, Column) and pa.types.is_string(cells.type)
        ]
        cells = pa.concat_arrays([pa.array([""]), *texts])
        return Shapes(cells.filter(pc.match_substring_regex(cells, r"^$|^.{0,20}\d[.,/-].{1,30}$")))

    @cached_property
    def _table_decimal(self) -> str | None:
        return self.options.get("decimal") or Numerals(self._sample).decimal


def _is_native(cells: Cells) -> bool:
    kinds = ("integer", "floating", "boolean", "null", "timestamp", "date", "time", "duration")
    return any(getattr(pa.types, f"is_{kind}")(cells.type) for kind in kinds)


def _plain_numbers(cells: Cells) -> Array | None:
    """The quick way, for numbers as a program writes them."""
    filled = is_filled(cells)
    cells = cells if filled.all() else pc.if_else(filled, cells, None)
    with suppress(pa.ArrowInvalid):
        sampled_cells(cells, PREVIEW_CELLS).cast(pa.float64())  # a cast is slow to fail
        return to_numpy(cells.cast(pa.float64()))
    return None


def _are_levels(found: Quantities, numerals: Numerals) -> bool:
    """Whether these only look like numbers, as the levels <=50K and >50K, or 1st and 3rd, do."""
    bounded = numerals.bounded
    odd = bounded | (found.unreadable & bool(found.convention.unit))
    if not odd.any():
        return False
    exact = found.values[~bounded & ~np.isnan(found.values)]
    return len(np.unique(exact)) <= len(numerals.shapes.cells.filter(odd).unique())
