"""labelled.csv. Delimited text is copied record by record, so that it stays as it was typed."""

import codecs
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns.column import Column
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables.delimited import EXCEL_MARKER
from gbflow.data.store.spreadsheet import batches, concatenated, csv_columns, csv_lines, csv_records
from gbflow.errors import GBFlowError
from gbflow.machine import in_order
from gbflow.runs.reports.outputs.labelled.pieces import Piece, is_ours
from gbflow.runs.reports.outputs.labelled.records import Record, Records, text_of


def extended(source: Source, table: Table, pieces: Iterable[Piece]) -> Iterator[bytes]:
    assert table.layout
    records = Records(source, table.layout)
    yield codecs.BOM_UTF8 * records.needs_mark
    yield from _written(records, table, iter(pieces))


def from_cells(table: Table, pieces: Iterable[Piece]) -> Iterator[bytes]:
    """For a format that is not written back."""
    yield codecs.BOM_UTF8 * ((table.layout or Layout("")).encoding not in (None, "utf-8"))
    for index, (rows, added) in enumerate(_batched(pieces)):
        own = [
            column
            for column, name in enumerate(rows.names)
            if not is_ours(name) and not isinstance(rows.cells[column], Column)
        ]
        if not index:
            yield csv_lines([[*(rows.names[column] for column in own), *added]])
        yield csv_columns([*map(rows.strings, own), *added.values()])


@dataclass(frozen=True)
class _Columns:
    """Ours follow the first `width` cells of a record, and the `stale` ones among those go."""

    width: int
    stale: frozenset[int]
    separator: str

    def record(self, cells: list[str], added: str) -> str:
        own = cells[: self.width] + [""] * (self.width - len(cells))
        kept = (cell for column, cell in enumerate(own) if column not in self.stale)
        return self.separator.join([*kept, added, *cells[self.width :]])


class _Added:
    """The rows' added cells, by the line at which each row starts."""

    def __init__(self, pieces: Iterable[Piece], separator: str) -> None:
        def written(some: Piece) -> tuple[Array, Any]:
            point = "," if separator == ";" else "."  # semicolons go with decimal commas
            return some.table.lines, csv_records(list(some.added.values()), separator, point)

        self._later = in_order(written, _batched(pieces))
        self.lines, self._cells = next(self._later)

    def before(self, line: float) -> tuple[Array, Any]:
        """Takes those that start before this line."""
        while not (self.lines[-1:] >= line).any() and (more := next(self._later, None)):
            self.lines = np.append(self.lines, more[0])
            self._cells = pa.concat_arrays([self._cells, more[1]])
        count = int(np.searchsorted(self.lines, line))
        taken = self.lines[:count], self._cells[:count]
        self.lines, self._cells = self.lines[count:], self._cells[count:]
        return taken


def _written(records: Records, table: Table, pieces: Iterator[Piece]) -> Iterator[bytes]:
    """Titles, totals and all else that is no row of the table get empty cells."""
    separator, first, blocks = records.separator, next(pieces), iter(records)
    names, blank = separator.join(first.added), separator * (len(first.added) - 1)
    rows, above = _Added(chain([first], pieces), separator), list[Record]()
    for start in blocks:
        above += start.records
        if start.stop > rows.lines[0]:
            break
    place = records.header_place(above[0][1])
    top = above[place] if table.named else next(r for r in above if r[0] >= rows.lines[0])
    typed = records.cells(top[1])
    header = _header(typed, table)
    stale = frozenset(i for i, cell in enumerate(header) if is_ours(text_of(cell)))
    columns = _Columns(len(header), stale, separator)

    def rewritten(record: Record, added: str | None) -> str:
        line, body, end, plain_cells = record
        heading = columns.record(header, names) + (end or "\n") if record is top else ""
        if heading and table.named:
            return heading
        if added is not None and plain_cells == columns.width and not stale:
            return f"{heading}{body}{separator}{added}{end}"
        cells = records.cells(body)
        if added is not None:
            return heading + columns.record(cells, added) + end
        if line == 1 and EXCEL_MARKER.match(f"{body}\n".encode()):
            return f"sep={separator}{end}"
        if cells == typed and table.named:
            return columns.record(header, names) + end
        is_wide = body and len(cells) >= columns.width
        return (columns.record(cells, blank) if is_wide else separator.join(cells)) + end

    for block in chain([start._replace(records=iter(above), bodies=None)], blocks):
        lines, added = rows.before(block.stop)
        is_regular = block.bodies is not None and len(block.bodies) == len(lines)
        if is_regular and block.cells == columns.width and not stale:
            yield concatenated(block.bodies, separator, added, block.end)
            continue
        beside = dict(zip(lines.tolist(), added.to_pylist(), strict=True))
        yield "".join(rewritten(r, beside.pop(r[0], None)) for r in block.records).encode()
        if beside:
            break
    if beside or len(rows.before(np.inf)[0]):
        raise GBFlowError(f"{table.origin} was changed while it was read. Run again.")


def _header(cells: list[str], table: Table) -> list[str]:
    """With each name above its column. Without one, gbflow's columns could not be told apart."""
    if not table.named:
        width = max(len(cells), sum(map(str.isdecimal, table.names)))
        return [str(number + 1) for number in range(width)]
    if cells[0].strip() == "#" and "#" not in table.names:  # as NumPy writes it
        return cells[1:]
    return ["", *cells] if table.index and text_of(cells[0]) else cells  # as R writes it


def _batched(pieces: Iterable[Piece]) -> Iterator[Piece]:
    for piece in pieces:
        yield from map(piece.take, batches(len(piece.table), len(piece.table.names)))
