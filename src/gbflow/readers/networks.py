"""A network file joined to the rows of a node table."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Sparse
from gbflow.errors import InputError, listing, warn
from gbflow.graphs.adjacency import from_edges, unusable
from gbflow.readers.classes import spelling_free
from gbflow.readers.columns import factorize
from gbflow.readers.edgelist import read_edges
from gbflow.readers.matrices import is_matrix, is_matrix_market, read_matrix
from gbflow.readers.raw import read_bytes


def read_network(
    path: Path, ids: list[str], named: bool, options: Mapping[str, Any]
) -> tuple[Sparse, list[str]]:
    """The adjacency, and the ids that only this file has, which follow the table's rows.

    `named` says whether `ids` came from a column, or are mere row numbers.
    """
    content = read_bytes(path)
    if is_matrix(content):
        return _from_matrix(path, content, len(ids)), []
    if not named:
        raise InputError(
            f"{path} names nodes by id, but the table has no column called 'id'. "
            "Name the column that holds them with --id."
        )
    position = {name: row for row, name in enumerate(ids)}
    edges = read_edges(path, content, position, options)
    if not len(edges.ends):
        warn(f"{path.name} lists no edges.")
    names, codes = factorize(edges.ends.ravel())
    strangers = [name for name in dict.fromkeys(edges.nodes + names) if name not in position]
    position |= _respelt(path, strangers, position)
    extra = [name for name in strangers if name not in position]
    if names and not any(name in position for name in names):
        raise InputError(
            f"{path}: none of its ids ({listing(names, 3)}) is in the table "
            f"({listing(ids, 3)}). Check --id."
        )
    if extra:
        warn(
            f"{len(extra):,} ids are in {path.name} but not in the table: {listing(extra, 5)}. "
            "They were added as unlabelled nodes without attributes."
        )
    position |= {name: len(ids) + index for index, name in enumerate(extra)}
    tails, heads = np.array([position[name] for name in names], np.intp)[codes].reshape(-1, 2).T
    return from_edges(tails, heads, edges.weights, len(ids) + len(extra)), extra


def _respelt(path: Path, strangers: list[str], position: dict[str, int]) -> dict[str, int]:
    """Ids that differ from exactly one in the table only in case, or as 1.0 does from 1."""
    if not strangers:
        return {}
    keys = [spelling_free(name) for name in position]
    counts = Counter(keys)
    rows = {key: row for row, key in enumerate(keys) if counts[key] == 1}
    found = {name: rows[key] for name in strangers if (key := spelling_free(name)) in rows}
    if found:
        warn(
            f"{path.name} spells {listing(found, 3)} differently from the table; they were matched."
        )
    return found


def _from_matrix(path: Path, content: bytes, size: int) -> Sparse:
    matrix = sparse.coo_array(read_matrix(path, content), dtype=float)
    if matrix.shape != (size, size):
        raise InputError(
            f"{path} is {matrix.shape[0]:,} × {matrix.shape[1]:,}, but the table has {size:,} "
            "rows. Row i of an adjacency matrix must be row i of the table."
        )
    for entry in np.flatnonzero(unusable(matrix.data)):
        tail, head = matrix.row[entry] + 1, matrix.col[entry] + 1
        raise InputError(
            f"{path}{_line_of(content, tail, head)}: the edge from row {tail} to row {head} has "
            f"the weight {matrix.data[entry]}. A weight must be a finite number, not negative."
        )
    return from_edges(matrix.row, matrix.col, matrix.data, size)


def _line_of(content: bytes, tail: int, head: int) -> str:
    wanted = [b"%d" % tail, b"%d" % head]
    lines = content.splitlines() if is_matrix_market(content) else []
    found = [number for number, line in enumerate(lines, 1) if line.split()[:2] == wanted]
    return f", line {found[-1]}" if found else ""
