"""A table with named columns, found within a file of any supported format."""

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.data.columns.strings import is_filled, name_key, to_numpy
from gbflow.data.columns.table import Table, distinct_names, is_position
from gbflow.data.readers.files.limits import require_within, within_memory
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.formats import format_of
from gbflow.data.readers.networks.network import NetworkFile
from gbflow.data.readers.tables import headers
from gbflow.data.readers.tables.grid import Grid
from gbflow.data.readers.tables.marks import with_joined_marks
from gbflow.data.readers.tables.odd_rows import described, find_odd_rows, without_odd_rows
from gbflow.errors import InputError, warn

IN_PARTS = "`gbflow run` also reads a folder of smaller CSV or Parquet files, one at a time."


class NoRows(InputError):
    """A table without rows, which is no fault in one part of a larger table."""


def read_table(
    path: Path, options: Mapping[str, Any], content: bytes | None = None, skipped: int = 0
) -> Table:
    """`options` is the `data` section of a config.

    `content` stands in for the file: its header and then some lines, after `skipped` others.
    """
    label = str(options.get("label", ""))
    heading = label.partition(",")[0] if options.get("several") else label
    source = Source(path, options, lambda _, rows: headers.names_column(rows, heading))
    with within_memory(path, "" if path.suffix in (".h5ad", ".h5") else IN_PARTS):
        form = format_of(source if content is None else source.holding(content))
        found = form.read(source)
        if isinstance(found, Grid):
            found = replace(found, lines=found.lines + skipped, records=found.records + skipped)
            found = _from_grid(path, found, heading, options)
        elif isinstance(found, Table) and not found.withheld and not options.get("keep_rows"):
            _warn_of_odd_rows(found, options)
    if not isinstance(found, Table):
        what = f"a network in {found.form}" if isinstance(found, NetworkFile) else form.name
        flag = "--edges" if isinstance(found, NetworkFile) else "--edges or --features"
        raise InputError(
            f"{path} is {what}, not a table. Pass it to {flag}, beside a "
            "table with each row's id and label."
        )
    if not len(found) or not found.names:
        raise NoRows(f"{path} has no rows. Save the data to it again.")
    found = with_joined_marks(found, options)
    return _with_label(found, label) if options.get("new_label") else found


def read_grid(path: Path, content: bytes, options: Mapping[str, Any], label: str) -> Grid:
    """All cells of delimited text, or of the sheet that has the column `label`."""
    source = Source(path, options, lambda _, rows: headers.names_column(rows, label))
    form = format_of(source.holding(content))
    grid = form.read(source)
    if not isinstance(grid, Grid):
        raise InputError(f"{path} is {form.name}. Save it as CSV or xlsx.")
    return grid


def _from_grid(path: Path, grid: Grid, label: str, options: Mapping[str, Any]) -> Table:
    # Beside a matrix the labels may stand alone, and then an empty row is an unlabelled node.
    by_position = "edges" in options or "features" in options
    if not by_position or sum(is_filled(cells).any() for cells in grid.columns) > 1:
        grid = grid.without_empty_rows()
    start, named = headers.first_row(grid, label)
    grid = grid.rows(slice(start, None))
    header = options.get("header")
    header = (named or headers.has_header(path, grid)) if header is None else header
    notes = [f"{path.name} was read as {grid.form}.", *grid.notes]
    if start:
        notes.append(f"The text above {grid.layout.unit} {grid.lines[0]} was taken as a title.")
    if not header:
        notes.append("It has no header row, so its columns go by number, from 1.")
    names = headers.aligned(grid) if header else []
    body = _without_repeats(grid) if header else grid
    if not len(body):
        raise NoRows(f"{path} has a header and no rows. Add the data below it.")
    require_within(path, len(body), "rows")
    width = len(names) or max(np.bincount(grid.widths[:200]).argmax(), grid.widths[0])
    table = _trimmed(path, body, names, width)
    layout = replace(grid.layout, header_row=int(grid.records[0]) if header else None)
    table = replace(table, layout=layout, notes=notes)
    if not options.get("keep_rows"):
        table = without_odd_rows(table, options)
    if layout.separator:
        if header and width > 1:  # it may end in a separator
            width = min(width, _used(body, names)[-1] + 1)
        _check_widths(path, body, np.isin(body.lines, table.lines, kind="table"), width, header)
    return table


def _warn_of_odd_rows(table: Table, options: Mapping[str, Any]) -> None:
    """A program wrote this file and meant each row, but may have copied them from a sheet."""
    if odd := [found for found in find_odd_rows(table, options) if found.certain]:
        warn(
            f"{table.name}: {described(table, odd)}. Such a row was read like any other. "
            "If it is not data, delete it; if it is, --keep-rows says so."
        )


def _trimmed(path: Path, body: Grid, names: list[str], width: int) -> Table:
    """Less the empty columns on either side."""
    named, count = bool(names), len(body.columns)
    names = names + [""] * (count - len(names))

    used = _used(body, names)
    start, stop = used[0] if named else 0, used[-1] + 1
    stop = stop if named else min(max(stop, width), count)
    distinct = distinct_names(names[start:stop])
    index = (distinct[0],) if named and not names[start] else ()
    cells = body.columns[start:stop]
    return Table(str(path), distinct, cells, body.lines, body.records, named, index)


def _used(body: Grid, names: list[str]) -> list[int]:
    """The columns that have a name or a cell."""
    columns = enumerate(zip_longest(names, body.columns))
    return [i for i, (name, cells) in columns if name or is_filled(cells).any()] or [0]


def _without_repeats(grid: Grid) -> Grid:
    """The rows below the header, less copies of it that pasting files together leaves."""
    body, repeats = grid.rows(slice(1, None)), np.arange(len(grid) - 1)
    for cells, name in zip(body.columns, grid.top(1)[0], strict=True):
        cells = cells if len(repeats) == len(body) else cells.take(repeats)
        repeats = repeats[to_numpy(pc.equal(cells, name))]
        if not len(repeats) or len(grid.columns) == 1:
            return body
    return body.rows(np.delete(np.arange(len(body)), repeats))


def _check_widths(path: Path, body: Grid, kept: Any, width: int, header: bool) -> None:
    for cells in body.columns[width:]:
        for row in np.flatnonzero(is_filled(cells) & kept):
            raise InputError(
                f"{path}, line {body.lines[row]}: {body.widths[row]} cells, where "
                f"{'the header has' if header else 'other rows have'} {width}. Put quotation marks "
                "around a cell that holds the separator, or name the separator with --separator."
            )
    short = np.flatnonzero((body.widths < width) & kept)
    if len(short) and width > 1:
        warn(
            f"{path.name}: {len(short):,} rows have fewer than {width} cells, the first on line "
            f"{body.lines[short[0]]}. Their last cells were taken as blank."
        )


def _with_label(table: Table, label: str) -> Table:
    """With an empty label column if it has none, unless the name looks misspelt."""
    if table.matches(label) or is_position(label):
        return table
    names = {name_key(name): name for name in table.names}
    for close in get_close_matches(name_key(label), names, 1, cutoff=0.75):
        raise InputError(
            f"{table.origin} has no label column {label!r}. Did you mean {names[close]!r}? "
            "To start a new column, give it a name that is less alike."
        )
    warn(f"{table.name} has no column {label!r}, so all its rows start unlabelled.")
    return table.with_column(label, pa.repeat("", len(table)))
