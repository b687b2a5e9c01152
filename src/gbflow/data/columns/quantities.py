"""Reading a column as numbers or dates."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.ambiguity import WAYS, Clues, Precedent, Settled, settle
from gbflow.data.columns.column import Column
from gbflow.data.columns.conventions import (
    CENTURY_TURNS_AT,
    Convention,
    Quantities,
    quantities_of,
    span_of,
)
from gbflow.data.columns.dates import Dates, native_seconds, notation
from gbflow.data.columns.numbers import EITHER_WAY, TRUTH, Numerals, numeral
from gbflow.data.columns.readings import Readings
from gbflow.data.columns.strings import Cells, Shapes, is_filled, is_gap, sampled_cells, to_numpy
from gbflow.data.columns.table import Table
from gbflow.errors import listing, warn

FEWEST_VALUES = 0.05  # the least share of numbers or dates in the preview
PREVIEW_CELLS = 100  # cells that show whether a column is worth reading as numbers at all
SAMPLE_CELLS = 10_000  # of the whole table, to resolve what is ambiguous in one column
MOST_CODES = 12  # with more different numbers than this, a word among them stands for a gap
AMERICAN = {
    "decimal": "since a comma was taken to mark thousands, and a point decimals",
    "dates": "since the month was taken to come first",
}


def is_value(text: str) -> bool:
    return numeral(text) is not None or notation(text) is not None


class QuantityReader:
    """Reads one table's columns, so that each can resolve what is ambiguous in another."""

    def __init__(self, table: Table, options: Mapping[str, Any], remedy: str = "") -> None:
        """`remedy` is for a file to which --decimal and --dates do not apply.

        The option `ways` says by column how parts of a table are written, for all rows or each.
        """
        self.table, self.options, self.remedy = table, options, remedy

    def guess(self, column: int) -> Quantities | None:
        """The column's numbers or dates, if that is what it mostly holds."""
        is_declared = pa.types.is_dictionary(self.table.cells[column].type)  # as categories
        if not is_declared and (plain := self._plain(column, Convention())):
            return plain
        if not self._has_values(column):
            return None
        return self._parsed(column, Convention(), forced=False)

    def read(self, column: int, known: Convention | None = None) -> Quantities:
        """The column's numbers or dates, however few. `known` is from an earlier table."""
        known = known or Convention()
        found = self._plain(column, known) or self._parsed(column, known, forced=True)
        assert found is not None
        return found

    def clues(self, column: int) -> Clues | None:
        """What the table shows of how a column is written, if it holds numbers or dates."""
        cells = self.table.cells[column]
        if isinstance(cells, Column):
            return None
        if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
            return Clues("decimal", {".": len(cells)}, spans={".": span_of(to_numpy(cells))})
        if not pa.types.is_string(cells.type) or not self._has_values(column):
            return None
        if (plain := self._plain(column, Convention())) and (np.modf(plain.values)[0] > 0).any():
            return Clues("decimal", {".": len(cells)}, spans={".": span_of(plain.values)})
        shapes = Shapes(self.table.strings(column))
        if _are_dates(shapes):
            readings = Readings.of_dates(Dates(shapes), CENTURY_TURNS_AT)
        else:
            readings = Readings.of_numbers(numerals := Numerals(shapes), numerals.unit)
        if not quantities_of(readings.read(""), shapes, Convention()).is_mostly_values:
            return None
        return readings.clues(self.table, column, self._beside[readings.option])

    def _has_values(self, column: int) -> bool:
        preview = sampled_cells(self.table.strings(column), PREVIEW_CELLS).to_pylist()
        preview = [text for text in preview if not is_gap(text)]
        if all(text.casefold() in TRUTH for text in preview):
            return True
        is_declared = pa.types.is_dictionary(self.table.cells[column].type)
        return not is_declared and sum(map(is_value, preview)) >= FEWEST_VALUES * len(preview)

    def _plain(self, column: int, known: Convention) -> Quantities | None:
        """The quick way, for values that have their type, or are written as a program would."""
        cells = self.table.cells[column]
        if _is_native(cells) and pa.types.is_temporal(cells.type):
            return quantities_of(native_seconds(cells), None, Convention(dates=True))
        if _is_native(cells):
            return quantities_of(to_numpy(cells.cast(pa.float64(), safe=False)), None, Convention())
        marks = (self.options.get("decimal"), self._beside["decimal"], known.decimal)
        if "," in marks or "," in self._given_ways(column):
            return None
        values = _plain_numbers(cells := self.table.strings(column))
        if values is None or _may_be_thousands(cells):
            return None
        return quantities_of(values, None, Convention(decimal=marks[0] or marks[1]))

    def _parsed(self, column: int, known: Convention, forced: bool) -> Quantities | None:
        cells = self.table.strings(column)
        if known.gaps:
            cells = pc.if_else(pc.is_in(cells, pa.array(known.gaps)), "", cells)
        shapes = Shapes(cells)
        read = self._dates if _are_dates(shapes) else self._numbers
        return read(column, shapes, known, forced)

    def _dates(
        self, column: int, shapes: Shapes, known: Convention, forced: bool
    ) -> Quantities | None:
        dates = Dates(shapes)
        century = known.century if known.dates else dates.century
        readings = Readings.of_dates(dates, century)
        found = quantities_of(readings.read(""), shapes, Convention(dates=True, century=century))
        if not forced and (not found.is_mostly_values or dates.may_be_no_years):
            return None
        values, way = self._settled(column, readings, known)
        day_first = None if way is None else way == "dmy"
        return quantities_of(values, shapes, replace(found.convention, day_first=day_first))

    def _numbers(
        self, column: int, shapes: Shapes, known: Convention, forced: bool
    ) -> Quantities | None:
        numerals = Numerals(shapes)
        unit = known.unit or numerals.unit
        currencies = sorted({*numerals.currencies, *filter(None, [known.currency])})
        readings = Readings.of_numbers(numerals, unit)
        convention = Convention(unit=unit, currency=next(iter(currencies), None))
        found = quantities_of(readings.read(""), shapes, convention)
        if not forced and (
            not found.is_mostly_values or _are_levels(found, numerals) or _are_codes(found)
        ):
            return None
        values, way = self._settled(column, readings, known)
        if len(currencies) > 1:
            warn(
                f"{self.table.name}: column {self.table.names[column]!r} mixes the currencies "
                f"{listing(currencies)}. The amounts were taken as they stand. Convert them to "
                f"one, or leave the column out with {self.table.override('ignore')}."
            )
        return quantities_of(values, shapes, replace(convention, decimal=way))

    def _given_ways(self, column: int) -> Array:
        return np.atleast_1d(self.options.get("ways", {}).get(self.table.names[column], ""))

    def _settled(
        self, column: int, readings: Readings, known: Convention
    ) -> tuple[Array, str | None]:
        """The values, and their way. What nothing settles is refused, or in Python told."""
        option, given, is_file = readings.option, self._given_ways(column), bool(self.table.layout)
        is_given = np.isin(given, WAYS[option])
        if is_given.any() and not (readings.open & ~is_given).any():
            ways = np.unique(given[is_given]).tolist()
            return readings.read(given), ways[0] if len(ways) == 1 else None
        clues = readings.clues(self.table, column, self._beside[option])
        fitted = known.way if known.way in WAYS[option] else None
        precedent = Precedent("the fit", fitted, known.span, is_binding=not is_file)
        settled = settle(clues, self.options.get(option), precedent)
        if clues.open and settled.way is None:
            if is_file:
                raise clues.refusal(self.remedy)
            settled = Settled(WAYS[option][0], AMERICAN[option])
        if settled.doubt:
            held = "dates" if option == "dates" else "numbers"
            remedy = f"write the column in one way, and say which with --{option}"
            remedy = remedy if is_file else f"convert the column to {held}"
            warn(settled.told(clues, self.remedy or f"If that is wrong, {remedy}."))
        return readings.read(np.where(is_given, given, settled.way or "")), settled.way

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
    def _beside(self) -> dict[str, str | None]:
        """By option, the way of the table as a whole."""
        dates, numerals = Dates(self._sample), Numerals(self._sample)
        marks = [mark for mark in WAYS["decimal"] if numerals.proving(mark).any()]
        proofs = Readings.of_dates(dates, CENTURY_TURNS_AT).proofs
        orders = [way for way in proofs if proofs[way].any()] or ["dmy"] * ("." in dates.marks)
        found = {"decimal": marks, "dates": orders}
        return {option: ways[0] if len(ways) == 1 else None for option, ways in found.items()}


def _are_dates(shapes: Shapes) -> bool:
    dated, numbered = (
        shapes.counts[[parse(text) is not None for text in shapes.examples]].sum()
        for parse in (notation, numeral)
    )
    return bool(dated > numbered)


def _may_be_thousands(cells: Cells) -> bool:
    """Whether it has points, and each stands as in 1.200, which a program reads as 1.2."""

    def are_open(some: Cells) -> Array:
        pointed = some.filter(pc.match_substring(some, "."))
        return to_numpy(pc.match_substring_regex(pointed, rf"^[-+]?{EITHER_WAY.pattern}$"))

    if not are_open(cells[:PREVIEW_CELLS]).all():
        return False
    return bool(len(found := are_open(cells)) and found.all())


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


def _are_codes(found: Quantities) -> bool:
    """Whether these are levels such as 1, 4, 40 and HOLD. The steps of a scale are even."""
    convention, numbers = found.convention, found.values[~np.isnan(found.values)]
    if found.unreadable.sum() < 2 or convention.unit or convention.currency or (numbers % 1).any():
        return False
    levels = np.unique(numbers)
    if not 2 < len(levels) <= min(MOST_CODES, len(numbers) / 3):
        return False
    return bool(np.ptp(levels) > 2 * len(levels) * np.diff(levels).min())


def _are_levels(found: Quantities, numerals: Numerals) -> bool:
    """Whether these only look like numbers, as the levels <=50K and >50K, or 1st and 3rd, do."""
    bounded = numerals.bounded
    odd = bounded | (found.unreadable & bool(found.convention.unit))
    if not odd.any():
        return False
    exact = found.values[~bounded & ~np.isnan(found.values)]
    return len(np.unique(exact)) <= len(numerals.shapes.cells.filter(odd).unique())
