"""An adjacency matrix in text or in a sheet, with or without the names of its nodes."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.columns.numbers import numeral
from gbflow.columns.strings import Cells, is_gap
from gbflow.columns.table import Table, distinct_names
from gbflow.errors import InputError
from gbflow.readers import edge_names
from gbflow.readers.edge_weights import weights_of
from gbflow.readers.edges import Edges, Ids
from gbflow.readers.grid import Grid

SURELY_A_MATRIX = 6  # numbers in a square this wide; a smaller one may be a few edges
JUDGED = 20  # rows and columns


@dataclass(frozen=True, eq=False)
class _Parts:
    body: list[Cells]
    rows: list[str]  # their names, if there are any
    columns: list[str]


def as_matrix(path: Path, grid: Grid, ids: Ids, asked: bool) -> Edges | Array | None:
    """Edges if the matrix names its nodes, an array if it does not, and None if it is no matrix."""
    height, width = len(grid), len(grid.columns)
    parts = _parts(grid, ids) if asked or (width >= 3 and height <= 100 * width) else None
    if parts is None and asked:
        raise InputError(f"{path} has {height:,} rows and {width:,} columns. A matrix is square.")
    if parts is None or not (asked or _is_matrix(parts, ids)):
        return None
    lines = grid.lines[height - len(parts.body[0]) :]
    names = distinct_names(parts.columns or [""] * width)
    table = Table(str(path), names, parts.body, lines, lines, layout=grid.layout)
    weights = weights_of(table, range(len(names)), blank=0)
    rows, columns = parts.rows, parts.columns
    if len(rows) == len(columns) and not ids.share(columns):
        columns = rows  # R makes up names such as X1 and V1
    counts = rows in ([str(n + first) for n in range(len(rows))] for first in (0, 1))
    if not ids.share(rows) or (counts and ids.share(rows) < 1):
        return weights
    tails, heads = np.nonzero(weights)
    ends = pa.array(rows).take(tails), pa.array(columns).take(heads)
    notes = [f"{path.name} was read as an adjacency matrix, joined by the names of its nodes."]
    return Edges(*ends, weights[tails, heads], notes, [*rows, *columns], repeatable=False)


def _parts(grid: Grid, ids: Ids) -> _Parts | None:
    height, width = len(grid), len(grid.columns)
    header, below = grid.top(1)[0], grid.rows(slice(1, None)).columns
    if height < 2 or width < 2:
        return None
    if grid.widths[0] == width - 1 and (grid.widths[1:] == width).all():
        header = ["", *header[:-1]]  # as R writes it
    first = below[0].to_pylist()
    has_corner = not numeral(header[0]) and not ids.share(header[:1])
    if sorted(first) == sorted(set(header[1:])) or (
        has_corner and (height == width or ids.share(header[1:]) > 0.5)
    ):
        return _Parts(below[1:], first, header[1:])
    if height == width + 1:
        return _Parts(below, header, header)
    return _Parts(grid.columns, [], []) if height == width else None


def _is_matrix(parts: _Parts, ids: Ids) -> bool:
    size, names = len(parts.body), parts.columns
    corner = np.array([cells[:JUDGED].to_pylist() for cells in parts.body[:JUDGED]])
    if not all(is_gap(cell) or numeral(cell) for cell in corner.ravel().tolist()):
        return False
    if names and not any(map(numeral, names)) and ids.share(names) > 0.5:
        return True
    if size != len(parts.body[0]):
        return False
    if size >= SURELY_A_MATRIX:
        row = [cells[0].as_py() for cells in parts.body]
        lists_neighbours = len(set(row)) == size and ids.share(row) == 1
        return not lists_neighbours and not any(map(edge_names.is_time, names[2:4]))
    is_hollow = set(corner.diagonal()) <= {"0", "0.0", ""}
    is_edge_list = edge_names.weight_column(names) is not None
    return size == ids.rows and not is_edge_list and bool(is_hollow or (corner == corner.T).all())
