"""A table whose cells have no meaning yet. Every file and every frame first becomes one."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any, Self

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns.column import Column
from gbflow.data.columns.strings import Cells, as_text, name_key
from gbflow.errors import InputError, suggest


@dataclass(frozen=True)
class Layout:
    """How a table lay in its file."""

    format: str  # its key in readers.formats.FORMATS
    unit: str = "line"  # what the table's `lines` count
    sheet: str | None = None
    separator: str | None = None
    encoding: str | None = None
    header_row: int | None = None  # as a spreadsheet numbers it
    is_prose: bool = False  # each line is one cell, whatever separators it has


@dataclass(frozen=True, eq=False)
class Table:
    origin: str  # how to name it in a message
    names: list[str]  # all different; numbers, if the source has none
    cells: list[Cells]  # for each column; a matrix is a Column instead, already typed
    lines: Array  # where each row starts in the source
    records: Array  # each row's number in a spreadsheet, where a cell may hold many lines
    named: bool = True
    index: tuple[str, ...] = ()  # the columns that the source marks as names of rows
    layout: Layout | None = None  # None if it comes from Python
    notes: list[str] = field(default_factory=list)
    withheld: tuple[str, ...] = ()  # columns that are attributes only if they are asked for
    representation: dict[str, Any] | None = None  # of single cells: what their matrix holds

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def name(self) -> str:
        """Without its folder, since warnings are stored with the results."""
        return PurePath(self.origin).name

    def strings(self, column: int) -> Cells:
        """A column as typed, in an Arrow array with "" for gaps. A matrix shows nothing."""
        cells = self.cells[column]
        return pa.repeat("", len(self)) if isinstance(cells, Column) else as_text(cells)

    def texts(self, column: int) -> list[str]:
        return list(self.strings(column).to_pylist())

    def row(self, row: int) -> list[str]:
        single = self.take(slice(row, row + 1))
        return [single.texts(column)[0] for column in range(len(self.names))]

    def take(self, rows: Array | slice) -> Self:
        """Some rows, by their positions or as a slice."""

        def part(cells: Cells | Column) -> Cells | Column:
            if isinstance(cells, Column):
                return replace(cells, values=cells.values[rows])
            return cells[rows] if isinstance(rows, slice) else cells.take(np.asarray(rows, int))

        cells = [part(column) for column in self.cells]
        return replace(self, cells=cells, lines=self.lines[rows], records=self.records[rows])

    def only_columns(self, columns: list[int]) -> Self:
        names, cells = [self.names[i] for i in columns], [self.cells[i] for i in columns]
        return replace(self, names=names, cells=cells)

    def with_column(self, name: str, cells: Cells | Column) -> Self:
        names = distinct_names([*self.names, name])
        return replace(self, names=names, cells=[*self.cells, cells])

    def matches(self, wanted: str) -> list[int]:
        """The columns of this name: as it is spelt, or else in any case and spacing."""
        if wanted in self._positions:
            return [self._positions[wanted]]
        return [i for i, name in enumerate(self.names) if name_key(name) == name_key(wanted)]

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.names)}

    def find(self, wanted: str | int, purpose: str) -> int:
        """A column's position, from its name or its number: 1 is the first, -1 the last."""
        wanted = str(wanted)
        matches = self.matches(wanted)
        twins = [i for i, name in enumerate(self.names) if name == f"{wanted} (column {i + 1})"]
        if len(matches) > 1 or (twins and self.layout):
            raise InputError(
                f"{self.origin}: columns {' and '.join(str(i + 1) for i in matches + twins)} are "
                f"both called {wanted!r}. Give the {purpose} column by its number."
            )
        if matches:
            return matches[0]
        width = len(self.names)
        if is_position(wanted) and 1 <= abs(int(wanted)) <= width:
            return int(wanted) - 1 if int(wanted) > 0 else width + int(wanted)
        hint = suggest(wanted, self.names)
        if self.layout and (not self.named or is_position(wanted)):
            hint = "" if self.named else "It has no header row. "
            hint += f"Columns go by number from 1 to {width}."
        elif self.layout and purpose == "label":
            hint += " If no row has a label yet, --new-label starts the column."
        raise InputError(f"{self.origin} has no {purpose} column {wanted!r}. {hint}")

    def place(self, row: int, column: int | None = None) -> str:
        place = f"{self.name}, {self.layout.unit if self.layout else 'row'} {self.lines[row]}"
        return place if column is None else f"{place}, column {self.names[column]!r}"

    def override(self, option: str) -> str:
        """An option that takes columns, as this table's user would write it."""
        return f"--{option}" if self.layout else f"{option}=[...]"


def numbered(origin: str, names: list[str], cells: list[Any], rows: int, **more: Any) -> Table:
    """A table with no lines of its own: a file's rows count from 1, and Python's from 0."""
    lines = np.arange(rows) + bool(more.get("layout"))
    return Table(origin, distinct_names(names), cells, lines, lines + 1, **more)


def distinct_names(names: list[str]) -> list[str]:
    distinct: dict[str, None] = {}
    for number, name in enumerate(names, 1):
        name = name or str(number)
        while name in distinct:
            name = f"{name} (column {number})"
        distinct[name] = None
    return list(distinct)


def is_position(text: str) -> bool:
    return text.removeprefix("-").isdecimal() and len(text) < 10
