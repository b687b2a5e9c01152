"""A rectangle of text cells, in which the header has still to be found."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, zip_longest
from pathlib import Path
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.strings import Cells, is_filled
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.files.limits import require_within
from gbflow.errors import InputError

ROWS_AT_ONCE = 20_000

Row = tuple[int, int, list[str]]  # its line, its number in a spreadsheet, and its cells


@dataclass(frozen=True, eq=False)
class Grid:
    columns: list[Cells]  # stripped of spaces, and padded with "" to the longest row
    lines: Array  # where each row starts in the file, from 1
    records: Array  # each row's number in a spreadsheet
    widths: Array  # how many cells each row really had
    layout: Layout
    form: str  # how the file was read, in words
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def filled(self) -> Array:
        """How many cells of each row are not blank."""
        return sum(map(is_filled, self.columns), np.zeros(len(self), int))

    def top(self, count: int) -> list[list[str]]:
        """The first rows."""
        columns = [column[:count].to_pylist() for column in self.columns]
        return list(map(list, zip(*columns, strict=True)))

    def rows(self, which: Array | slice) -> Self:
        """Some rows, by their positions or as a slice."""
        columns = [c[which] if isinstance(which, slice) else c.take(which) for c in self.columns]
        lines, records, widths = self.lines[which], self.records[which], self.widths[which]
        return replace(self, columns=columns, lines=lines, records=records, widths=widths)

    def without_empty_rows(self) -> Self:
        if is_filled(self.columns[0]).all() or self.filled.all():
            return self
        return self.rows(np.flatnonzero(self.filled))

    def merged_with(self, other: Self) -> Self:
        """The rows of both, in the order of the file."""
        pairs = zip_longest(self.columns, other.columns)
        columns = [
            pa.concat_arrays([_or_blank(ours, len(self)), _or_blank(theirs, len(other))])
            for ours, theirs in pairs
        ]
        lines, records, widths = (
            np.concatenate([getattr(self, name), getattr(other, name)])
            for name in ("lines", "records", "widths")
        )
        both = replace(self, columns=columns, lines=lines, records=records, widths=widths)
        return both.rows(np.argsort(lines, kind="stable"))


def collect(path: Path, rows: Iterable[Row], layout: Layout, form: str) -> Grid:
    """Gather rows a batch at a time; Python strings would take five times the memory."""
    batches: list[list[Cells]] = []
    numbers = [np.empty((0, 3), int)]
    count, widest, rows = 0, 1, iter(rows)
    while batch := list(islice(rows, ROWS_AT_ONCE)):
        numbers.append(np.array([(line, record, len(cells)) for line, record, cells in batch]))
        count, widest = count + len(batch), max(widest, int(numbers[-1][:, 2].max()))
        require_within(path, widest, "columns")
        require_within(path, count * widest, "cells")
        columns = zip_longest(*(cells for *_, cells in batch), fillvalue="")
        batches.append([pc.utf8_trim_whitespace(pa.array(c, pa.string())) for c in columns])
    sizes = [len(part) for part in numbers[1:]]
    whole = [
        pa.concat_arrays(
            [pa.array([], pa.string())]
            + [
                _or_blank(parts[column] if column < len(parts) else None, size)
                for parts, size in zip(batches, sizes, strict=True)
            ]
        )
        for column in range(widest)
    ]
    lines, records, widths = np.concatenate(numbers).T
    return Grid(whole, lines, records, widths, layout, form)


def grid_of(table: Table) -> Grid:
    """A table's cells as text, below their names."""
    assert table.layout is not None
    columns = [
        pa.concat_arrays([pa.array([name]), table.strings(column)])
        for column, name in enumerate(table.names)
    ]
    lines = np.concatenate([[0], table.lines])
    return Grid(columns, lines, lines, np.full(len(lines), len(columns)), table.layout, "a table")


def require_data(path: Path, grid: Grid) -> Grid:
    if not any(is_filled(column).any() for column in grid.columns):
        raise InputError(f"{path} holds no data. Save the data to it again.")
    return grid


def _or_blank(cells: Cells | None, size: int) -> Cells:
    return pa.repeat("", size) if cells is None else cells
