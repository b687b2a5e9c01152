"""Giving a table's columns their types: numbers with NaN for gaps, or text with ""."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.columns import dates, numbers
from gbflow.errors import InputError, warn
from gbflow.readers.grid import tidy
from gbflow.readers.table import Table

MOSTLY = 0.8  # this share of numbers or dates makes the rest typing errors
SAMPLE_CELLS = 20_000


def factorize(cells: Array) -> tuple[list[str], Array]:
    """The distinct texts in order of appearance, and each cell's index among them."""
    seen: dict[str, int] = {}
    codes = np.array([seen.setdefault(cell, len(seen)) for cell in cells.tolist()], dtype=np.intp)
    return list(seen), codes


class ColumnReader:
    """Reads one table's columns, so that each can settle what another leaves open."""

    def __init__(self, table: Table, options: Mapping[str, Any]) -> None:
        self.table = table
        self.options = options
        self.dates: set[int] = set()

    def read(self, column: int, kind: str | None = None) -> Array:
        """`kind` is "numeric", "categorical", or None to decide from the cells."""
        cells = self.table.cells[:, column]
        if kind != "categorical" and self.file_decimal != ",":
            with suppress(ValueError):
                values = np.where(cells == "", "nan", cells).astype(float)
                if not (np.strings.find(cells, "_") >= 0).any():  # Python reads 1_2 as 12
                    return self._without(column, values, np.isinf(values), "finite numbers")
        texts, codes = factorize(cells)
        present = np.array([text.casefold() not in numbers.MISSING for text in texts])
        counts = np.bincount(codes) * present

        def mostly(fits: list[bool]) -> bool:
            return bool(counts[fits].sum() >= MOSTLY * counts.sum())

        if kind != "categorical":
            if counts.any() and mostly([dates.is_date(text) for text in texts]):
                self.dates.add(column)
                values = dates.seconds(texts, self._day_first(column, texts, codes))[codes]
                return self._without(column, values, np.isnan(values) & present[codes], "dates")
            if kind == "numeric" or mostly([numbers.bare(text) is not None for text in texts]):
                decimal = self._decimal(column, texts, codes)
                values = np.array([numbers.parse(text, decimal) for text in texts], float)[codes]
                return self._without(
                    column, values, ~np.isfinite(values) & present[codes], "numbers"
                )
        names = [tidy(text) if kept else "" for text, kept in zip(texts, present, strict=True)]
        return np.array(names, dtype=object)[codes]

    @cached_property
    def file_decimal(self) -> str | None:
        if "decimal" in self.options:
            return str(self.options["decimal"])
        rows = max(20, SAMPLE_CELLS // len(self.table.names))
        marks = numbers.decimal_marks(set(self.table.cells[:rows].ravel().tolist()))
        return marks.pop() if len(marks) == 1 else None

    def _decimal(self, column: int, texts: list[str], codes: Array) -> str:
        marks = set() if "decimal" in self.options else numbers.decimal_marks(texts)
        decimal = marks.pop() if len(marks) == 1 else self.file_decimal
        open_cases = (
            [] if decimal else [i for i, text in enumerate(texts) if numbers.is_ambiguous(text)]
        )
        if open_cases:
            place = self.table.place(int(np.argmax(codes == open_cases[0])), column)
            raise InputError(
                f"{place}: the comma in {texts[open_cases[0]]!r} could mark decimals or "
                "thousands. Say which with --decimal , or --decimal ."
            )
        return decimal or "."

    def _day_first(self, column: int, texts: list[str], codes: Array) -> bool:
        if "dates" in self.options:
            return bool(self.options["dates"] == "dmy")
        day_first = dates.day_comes_first(texts)
        if day_first is None:
            day_first = dates.day_comes_first(self.table.cells[:1000].ravel().tolist())
        if day_first is None:
            index = next(i for i, text in enumerate(texts) if dates.day_comes_first([text]) is None)
            raise InputError(
                f"{self.table.place(int(np.argmax(codes == index)), column)}: {texts[index]!r} "
                "could start with the day or the month. Say which with --dates dmy or --dates mdy."
            )
        return day_first

    def _without(self, column: int, values: Array, strays: Array, expected: str) -> Array:
        if strays.any():
            row = int(strays.argmax())
            warn(
                f"{self.table.place(row, column)}: {self.table.cells[row, column]!r} stands among "
                f"{expected}. It was taken as missing ({strays.sum():,} such cells). Correct it, "
                "or pass the column to --categorical."
            )
        return np.where(strays, np.nan, values)
