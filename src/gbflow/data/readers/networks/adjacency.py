"""An adjacency matrix in text or in a sheet, with or without the names of its nodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns.numbers import numeral
from gbflow.data.columns.strings import Cells, is_gap
from gbflow.data.columns.table import Table, distinct_names
from gbflow.data.readers.networks import edge_names
from gbflow.data.readers.networks.edge_weights import weights_of
from gbflow.data.readers.networks.edges import Edges, Ids
from gbflow.data.readers.tables import headers
from gbflow.data.readers.tables.grid import Grid
from gbflow.errors import InputError, listing, warn

SURELY_A_MATRIX = 6  # numbers in a square this wide; a smaller one may be a few edges
ZEROS = ("0", "0.0", "")
TITLE_ROWS = 4
JUDGED = 20  # rows and columns


@dataclass(frozen=True, eq=False)
class _MatrixCells:
    body: list[Cells]
    rows: list[str]  # their names, if there are any
    columns: list[str]
    lines: Array | None = None  # None if its rows are the file's last
    left_out: Sequence[str] = ()


def as_matrix(path: Path, grid: Grid, ids: Ids, asked: bool) -> Edges | Array | None:
    """Edges if the matrix names its nodes, an array if it does not, and None if it is no matrix."""
    height, width = len(grid), len(grid.columns)
    fits = width >= 3 and height <= max(width, ids.rows) + 2 * TITLE_ROWS
    parts = _parts(grid, ids) if asked or fits else None
    if parts is None and asked:
        raise InputError(f"{path} has {height:,} rows and {width:,} columns. A matrix is square.")
    if parts is None or not (asked or _is_matrix(parts, ids)):
        return None
    if parts.left_out:
        warn(
            f"{path.name}: {listing(parts.left_out, 3)} was left out of the matrix. To be a node, "
            "it must head both a row and a column."
        )
    lines = grid.lines[height - len(parts.body[0]) :] if parts.lines is None else parts.lines
    names = distinct_names(parts.columns or [""] * width)
    table = Table(str(path), names, parts.body, lines, lines, layout=grid.layout)
    weights = weights_of(table, range(len(names)), blank=0)
    rows, columns = parts.rows, parts.columns
    is_mangled = _letters(columns) == _letters(rows)  # R turns a-b into a.b
    if (
        (is_mangled or _are_default_names(columns))
        and len(rows) == len(columns)
        and not ids.share(columns)
    ):
        columns = rows
    if not len(ids.cells) or (_are_default_names(rows) and ids.share(rows, most=len(rows)) < 1):
        return weights
    tails, heads = np.nonzero(weights)
    ends = pa.array(rows).take(tails), pa.array(columns).take(heads)
    notes = [f"{path.name} was read as an adjacency matrix, joined by the names of its nodes."]
    return Edges(*ends, weights[tails, heads], notes, [*rows, *columns], repeatable=False)


def _parts(grid: Grid, ids: Ids) -> _MatrixCells | None:
    height, width = len(grid), len(grid.columns)
    if height < 2 or width < 2:
        return None
    is_near_square = abs(height - width) < 2 * TITLE_ROWS
    for start in range(min(TITLE_ROWS, height - 2) if is_near_square else 0):
        if named := _named_on_both_sides(grid.rows(slice(start, None))):
            return named
    header, below = _header(grid), grid.rows(slice(1, None)).columns
    first = below[0].to_pylist()
    has_corner = not numeral(header[0]) and not ids.share(header[:1])
    has_corner &= len(set(first)) == len(first) and (height != width + 1 or ids.share(first) > 0.5)
    if has_corner and (height == width or not any(map(numeral, header[1:]))):
        return _MatrixCells(below[1:], first, header[1:])
    if height == width + 1:
        return _MatrixCells(below, header, header)
    return _MatrixCells(grid.columns, [], []) if height == width else None


def _are_default_names(names: list[str]) -> bool:
    """No names, or those that a program gives: 0, 1, 2 or V1, V2, V3."""
    numbers = [name.lstrip("VX") for name in names]
    return numbers in ([str(n + first) for n in range(len(names))] for first in (0, 1))


def _letters(names: list[str]) -> set[str]:
    return {"".join(filter(str.isalpha, name)) for name in names}


def _header(grid: Grid) -> list[str]:
    """R leaves the corner out."""
    header = grid.top(1)[0]
    return ["", *header[:-1]] if headers.lacks_corner(grid, 0) else header


def _named_on_both_sides(grid: Grid) -> _MatrixCells | None:
    """The square of the names that head both a row and a column, less totals and remarks."""
    header, body = _header(grid), grid.rows(slice(1, None))
    for corner in (0, len(header) - 1):
        rows = body.columns[corner].to_pylist()
        both = set(rows) & set(header) - {"", header[corner]}
        kept = [row for row, name in enumerate(rows) if name in both]
        is_square = len(kept) == len(both) >= max(len(rows) - 2, len(header) - 3, 3)
        if is_square and not numeral(header[corner]):
            columns = [column for column, name in enumerate(header) if name in both]
            return _MatrixCells(
                body=[body.columns[column].take(kept) for column in columns],
                rows=[rows[row] for row in kept],
                columns=[header[column] for column in columns],
                lines=body.lines[kept],
                left_out=sorted({*rows, *header} - both - {"", header[corner]}),
            )
    return None


def _is_matrix(parts: _MatrixCells, ids: Ids) -> bool:
    size, names = len(parts.body), parts.columns
    corner = np.array([cells[:JUDGED].to_pylist() for cells in parts.body[:JUDGED]])
    if np.mean([is_gap(cell) or bool(numeral(cell)) for cell in corner.ravel().tolist()]) < 0.97:
        return False
    if names and not any(map(numeral, names)) and ids.share(names) > 0.5:
        return True
    if parts.rows != names and not any(map(numeral, names)) and not edge_names.end_pairs(names):
        # Rows of one kind of node and columns of another, as of people and their clubs.
        unlinked = np.isin(corner, ZEROS).mean()
        if unlinked > 0.3 and len(set(parts.rows)) == len(parts.rows) and ids.share(parts.rows):
            return True
    if size != len(parts.body[0]):
        return False
    if size >= SURELY_A_MATRIX:
        row = [cells[0].as_py() for cells in parts.body]
        lists_neighbours = len(set(row)) == size and ids.share(row) == 1
        return not lists_neighbours and not any(map(edge_names.is_time, names[2:4]))
    has_zero_diagonal = np.isin(corner.diagonal(), ZEROS).all()
    is_edge_list = edge_names.weight_column(names) is not None
    return (
        size == ids.rows
        and not is_edge_list
        and bool(has_zero_diagonal or (corner == corner.T).all())
    )
