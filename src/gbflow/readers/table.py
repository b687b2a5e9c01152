"""A table with named columns, found within a file of any supported kind."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.columns import numbers
from gbflow.columns.dates import is_date
from gbflow.errors import InputError, suggest, warn
from gbflow.readers.delimited import read_delimited
from gbflow.readers.grid import Grid, tidy
from gbflow.readers.limits import require_within
from gbflow.readers.raw import PARQUET, ZIP, as_utf8, read_bytes
from gbflow.readers.workbooks import read_parquet, read_xlsx

TITLE_ROWS = 30
SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average")


@dataclass(frozen=True)
class Table:
    path: Path
    names: list[str]  # "1", "2", … without a header
    cells: Array
    lines: Array
    notes: list[str]

    def find(self, wanted: str | int, purpose: str) -> int:
        """A column's position, from its name or its number: 1 is the first, -1 the last."""
        wanted = str(wanted)
        matches = [i for i, name in enumerate(self.names) if name == wanted]
        matches = matches or [i for i, name in enumerate(self.names) if tidy(name) == tidy(wanted)]
        twins = [i for i, name in enumerate(self.names) if name == f"{wanted} (column {i + 1})"]
        if len(matches + twins) > 1:
            raise InputError(
                f"{self.path}: columns {' and '.join(str(i + 1) for i in matches + twins)} are "
                f"both called {wanted!r}. Give the {purpose} column by its number."
            )
        if matches:
            return matches[0]
        width = len(self.names)
        if _is_position(wanted) and 1 <= abs(int(wanted)) <= width:
            return int(wanted) - 1 if int(wanted) > 0 else width + int(wanted)
        if self.names[0] == "1" or _is_position(wanted):
            hint = "It has no header row. " if self.names[0] == "1" else ""
            hint += f"Columns go by number from 1 to {width}."
        else:
            hint = suggest(wanted, self.names)
        raise InputError(f"{self.path} has no {purpose} column {wanted!r}. {hint}")

    def place(self, row: int, column: int) -> str:
        return f"{self.path}, line {self.lines[row]}, column {self.names[column]!r}"


def read_table(path: Path, options: Mapping[str, Any]) -> Table:
    """`options` is the `data` section of a config."""
    label = str(options.get("label", ""))
    grid = read_grid(path, read_bytes(path), options, label)
    require_within(path, len(grid.cells), "rows")
    if grid.cells.shape[1] > 1:  # in a lone label column, an empty row is an unlabelled node
        grid = grid.without_empty_rows()
    start, named = (0, True) if grid.form == "Parquet" else _first_row(grid, label)
    grid = grid.rows(slice(start, None))
    header = True if named else options.get("header")
    header = _has_header(path, grid) if header is None else options.get("header", header)
    notes = [f"{path.name} was read as {grid.form}."]
    if start:
        notes.append(f"The text above line {grid.lines[0]} was taken as a title.")
    if not header:
        notes.append("It has no header row, so its columns go by number, from 1.")
    names = grid.cells[0].tolist() if header else [""] * grid.cells.shape[1]
    width = int(grid.widths[0] if header else np.bincount(grid.widths[:200]).argmax())
    body = _without_repeats(grid) if header else grid
    if not len(body.cells):
        raise InputError(f"{path} has a header and no rows. Add the data below it.")
    if tidy(body.cells[-1, 0]).rstrip(":") in SUMMARIES:
        warn(
            f"{path.name}, line {body.lines[-1]}: {body.cells[-1, 0]!r} looks like a summary, "
            "and was read as a row like any other. If it is one, delete it."
        )
    if "separated" in grid.form:
        _check_widths(path, body, width, header)
    used = np.flatnonzero((body.cells != "").any(axis=0) | (np.array(names) != ""))
    used = np.arange(used[0] if header else 0, max(used[-1] + 1, 0 if header else width))
    cells = body.cells[:, used[0] : used[-1] + 1]
    return Table(path, _distinct(names[used[0] : used[-1] + 1]), cells, body.lines, notes)


def read_grid(path: Path, content: bytes, options: Mapping[str, Any], label: str) -> Grid:
    if content.startswith(ZIP):
        return read_xlsx(path, content, options.get("sheet"), label)
    if content.startswith(PARQUET):
        return read_parquet(path, content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted Excel file. Save it as xlsx or CSV.")
    content = as_utf8(path, content, options.get("encoding"))
    return read_delimited(path, content, options.get("separator"))


def _first_row(grid: Grid, label: str) -> tuple[int, bool]:
    """Where the table starts, below any title, and whether the label's name showed it."""
    top = grid.cells[:TITLE_ROWS].tolist()
    filled = [sum(cell != "" for cell in row) for row in top]
    usual = np.median((grid.cells[:200] != "").sum(axis=1))
    if not _is_position(label):
        naming = [i for i, row in enumerate(top) if tidy(label) in map(tidy, row)]
        wide = [i for i in naming if filled[i] >= usual]
        if naming and (wide or not any(map(_is_value, top[naming[0]]))):
            return (wide or naming)[0], True
    for index, row in enumerate(top):
        remark = row[0].startswith("#") and top[min(index + 1, len(top) - 1)][0].startswith("#")
        sparse = filled[index] < max(usual / 2, min(usual, 2)) or grid.widths[index] < usual - 1
        if filled[index] and not remark and not (sparse and not _is_value(row[0])):
            return index, False
    return 0, False


def _has_header(path: Path, grid: Grid) -> bool:
    first, below = grid.cells[0].tolist(), grid.cells[1:200].T.tolist()
    if len(first) > 2 and first == [str(number) for number in range(len(first))]:
        raise InputError(
            f"{path}, line {grid.lines[0]}: {', '.join(first[:3])}, … could be a header or data. "
            "Say which with --header or --no-header."
        )
    above_values = []
    for name, column in zip(first, below, strict=True):
        present = [cell for cell in column if cell.casefold() not in numbers.MISSING]
        numeric = present and np.mean([_is_value(cell) for cell in present]) > 0.8
        if numeric and name.casefold() not in numbers.MISSING:
            above_values.append(_is_value(name))
    if above_values and not 0 < np.mean(above_values) < 1:
        return not above_values[0]
    recurs = any(name and name in column for name, column in zip(first, below, strict=True))
    return not recurs and sum(above_values) <= len(above_values) / 2


def _without_repeats(grid: Grid) -> Grid:
    """The rows below the header, less copies of it that pasting files together leaves."""
    body = grid.rows(slice(1, None))
    repeats = (body.cells == grid.cells[0]).all(axis=1)
    return body.rows(~repeats) if repeats.any() and grid.cells.shape[1] > 1 else body


def _check_widths(path: Path, body: Grid, width: int, header: bool) -> None:
    if not header:
        width = max(width, int(body.widths[0]))
    long = np.flatnonzero((body.cells[:, width:] != "").any(axis=1))
    if len(long):
        raise InputError(
            f"{path}, line {body.lines[long[0]]}: {body.widths[long[0]]} cells, where "
            f"{'the header has' if header else 'other rows have'} {width}. Put quotation marks "
            "around a cell that holds the separator, or name the separator with --separator."
        )
    short = np.flatnonzero(body.widths < width)
    if len(short) and width > 1:
        warn(
            f"{path.name}: {len(short):,} rows have fewer than {width} cells, the first on line "
            f"{body.lines[short[0]]}. Their last cells were taken as blank."
        )


def _distinct(names: list[str]) -> list[str]:
    distinct: dict[str, None] = {}
    for number, name in enumerate(names, 1):
        name = name or str(number)
        distinct[f"{name} (column {number})" if name in distinct else name] = None
    return list(distinct)


def _is_value(cell: str) -> bool:
    return numbers.bare(cell) is not None or is_date(cell)


def _is_position(text: str) -> bool:
    return text.removeprefix("-").isdecimal()
