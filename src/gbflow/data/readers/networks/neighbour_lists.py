"""Text in which each row has a node and its neighbours."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.data.columns.numbers import numeral
from gbflow.data.columns.strings import Cells, to_numpy
from gbflow.data.readers.networks.edges import Edges, Ids
from gbflow.data.readers.tables.grid import Grid
from gbflow.errors import warn

MOSTLY_IDS = 0.9


def as_neighbours(path: Path, grid: Grid, ids: Ids, asked: bool) -> Edges | None:
    """Rows of a node and then its neighbours. None if they are not that."""
    nodes, others = grid.columns[0], grid.columns[1:]
    has_colon = nodes[0].as_py().endswith(":") and not ids.share(nodes)
    nodes = pc.utf8_rtrim(nodes, ": ") if has_colon else nodes
    others = others[1:] if _is_relation(others, ids) else others
    is_sif = len(others) < len(grid.columns) - 1
    if not (asked or has_colon or is_sif or _lists_neighbours(path, grid, ids)):
        return None
    rows = np.tile(np.arange(len(nodes)), len(others))
    targets = pa.concat_arrays([nodes[:0], *others])
    if len(others) == 1 and ids.share(targets) < MOSTLY_IDS:  # all in one cell, as in "2;7"
        lists = pc.split_pattern_regex(pc.utf8_trim(targets, "[]{}()"), r"\s*[;,|]\s*")
        rows, targets = to_numpy(lists.value_parent_indices()), lists.flatten()
        targets = pc.utf8_trim(targets, "'\"")
    gaps = [gap for gap in ("", "NA", "NaN", "nan") if not ids.share([gap])]
    kept = ~to_numpy(pc.is_in(targets, pa.array(gaps)))
    sources, targets = nodes.take(rows[kept]), targets.filter(kept)
    form = "a node, a relation and neighbours" if is_sif else "a node and its neighbours"
    notes = [f"Each row of {path.name} was read as {form}. All edges have weight 1."]
    return Edges(sources, targets, np.ones(len(sources)), notes, nodes.to_pylist())


def _is_relation(columns: list[Cells], ids: Ids) -> bool:
    """Whether the first of these says how two nodes are linked, as in SIF and in triples."""
    if len(columns) < 2 or ids.share(columns[0]) or ids.share(columns[1]) <= 0.5:
        return False
    relations, targets = (set(cells[:1000].to_pylist()) for cells in columns[:2])
    in_words = not any(map(numeral, relations))
    return in_words and (len(relations) < len(targets) or not any(map(numeral, targets)))


def _lists_neighbours(path: Path, grid: Grid, ids: Ids) -> bool:
    if (
        len(grid.columns) < 2
        or len(grid) > 2 * ids.rows
        or len(grid.columns[0].unique()) < len(grid)
    ):
        return False
    further = pa.concat_arrays(grid.columns[2:] or grid.columns[1:])
    if ids.share(further) < MOSTLY_IDS or ids.share(grid.columns[0]) < 0.5:
        return False
    rows = [list(filter(None, row)) for row in grid.top(200)]
    lengths = set(map(len, rows))
    if len(grid.columns) == 2:
        return len(grid) >= ids.rows and bool((grid.widths == 1).any())
    if not all(numeral(cell) for row in rows for cell in row[2:]) or 1 in lengths:
        return True
    # Small whole weights are ids too. But then some row has the same number twice.
    if any(len(set(row)) < len(row) for row in rows):
        return False
    if len(grid.columns) > 3:
        return True
    is_list = len(lengths) > 1
    if is_list or len(further.unique()) > max(len(grid) / 2, 3):
        taken, layout = ("a neighbour", "pairs") if is_list else ("a weight", "neighbours")
        warn(
            f"{path.name}: the third column could hold weights or neighbours. It was taken as "
            f"{taken}. If it is not, pass --edge-layout {layout}."
        )
    return is_list
