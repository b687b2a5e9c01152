"""labelled.csv. Delimited text is copied record by record, so that it stays as it was typed."""

import codecs
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.column import Column
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables.delimited import EXCEL_MARKER
from gbflow.data.store.spreadsheet import batches, csv_columns, csv_lines, csv_records
from gbflow.errors import GBFlowError
from gbflow.runs.reports.outputs.labelled.pieces import Piece, is_ours
from gbflow.runs.reports.outputs.labelled.records import Records, text_of

RECORDS_AT_ONCE = 2**13


def extended(source: Source, table: Table, pieces: Iterable[Piece]) -> Iterator[bytes]:
    assert table.layout
    records = Records(source, table.layout)
    yield codecs.BOM_UTF8 * records.needs_mark
    written = _written(records, table, iter(pieces))
    while some := list(islice(written, RECORDS_AT_ONCE)):
        yield "".join(some).encode()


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


def _written(records: Records, table: Table, pieces: Iterator[Piece]) -> Iterator[str]:
    """Titles, totals and all else that is no row of the table get empty cells."""
    separator, first, source = records.separator, next(pieces), iter(records)
    names, blank = separator.join(first.added), separator * (len(first.added) - 1)
    rows = _beside(chain([first], pieces), separator)
    wanted, added = next(rows)
    above = []
    for record in source:
        above.append(record)
        if record[0] >= wanted:
            break
    top = above[records.header_place(above[0][1]) if table.named else -1]
    typed = records.cells(top[1])
    header = _header(typed, table)
    stale = frozenset(i for i, cell in enumerate(header) if is_ours(text_of(cell)))
    columns = _Columns(len(header), stale, separator)
    for record in chain(above, source):
        line, body, end, plain_cells = record
        if record is top:
            yield columns.record(header, names) + (end or "\n")
            if table.named:
                continue
        if line == wanted:
            if plain_cells == columns.width and not stale:
                yield f"{body}{separator}{added}{end}"
            else:
                yield columns.record(records.cells(body), added) + end
            wanted, added = next(rows, (0, ""))
        elif line == 1 and EXCEL_MARKER.match(f"{body}\n".encode()):
            yield f"sep={separator}{end}"
        elif (cells := records.cells(body)) == typed and table.named:
            yield columns.record(header, names) + end
        elif body and len(cells) >= columns.width:
            yield columns.record(cells, blank) + end
        else:
            yield separator.join(cells) + end
    if wanted:
        raise GBFlowError(f"{table.origin} was changed while it was read. Run again.")


def _header(cells: list[str], table: Table) -> list[str]:
    """With each name above its column. Without one, gbflow's columns could not be told apart."""
    if not table.named:
        width = max(len(cells), sum(map(str.isdecimal, table.names)))
        return [str(number + 1) for number in range(width)]
    if cells[0].strip() == "#" and "#" not in table.names:  # as NumPy writes it
        return cells[1:]
    return ["", *cells] if table.index and text_of(cells[0]) else cells  # as R writes it


def _beside(pieces: Iterable[Piece], separator: str) -> Iterator[tuple[int, str]]:
    """The line at which each row starts, and its added cells."""
    for some in _batched(pieces):
        columns = list(some.added.values())
        if separator == ";":  # where semicolons part the cells, commas mark the decimals
            columns = [_with_commas(v) if v.dtype.kind == "f" else v for v in columns]
        yield from zip(some.table.lines.tolist(), csv_records(columns, separator), strict=True)


def _batched(pieces: Iterable[Piece]) -> Iterator[Piece]:
    for piece in pieces:
        yield from map(piece.take, batches(len(piece.table), len(piece.table.names)))


def _with_commas(values: Array) -> Array:
    return np.array([str(value).replace(".", ",") for value in values.tolist()], dtype=object)
