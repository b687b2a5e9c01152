"""Finding an edge list's header, and the columns of its two ends."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from gbflow.data.columns.numbers import numeral
from gbflow.data.columns.strings import tidy
from gbflow.data.columns.table import Table
from gbflow.data.readers.networks import edge_names
from gbflow.data.readers.networks.edges import Ends, Ids
from gbflow.data.readers.tables import headers
from gbflow.data.readers.tables.grid import Grid
from gbflow.errors import InputError, warn

ROLES = ("source", "target", "weight")  # the options that name a column
JUDGED_ROWS, JUDGED_COLUMNS = 2_000, 10
BOTH_ENDS = r"^(?P<source>.+)\pZ\([^()]*\)\pZ(?P<target>.+)$"


def with_ends_apart(grid: Grid, ids: Ids) -> Grid:
    """Cytoscape's table of edges has both ends in one cell, as in `a (interacts with) b`."""
    top = grid.top(headers.TITLE_ROWS)
    for row, names in enumerate(top[:-1]):
        if edge_names.end_pairs(names):
            break
        for column in (c for c, name in enumerate(names) if tidy(name) in ("name", "shared name")):
            body = grid.rows(slice(row, None))
            ends = pc.extract_regex(body.columns[column][1:], BOTH_ENDS).flatten()
            if all(ids.share(end.fill_null("")) > 0.5 for end in ends):
                pairs = zip(ROLES, ends, strict=False)
                both = [pa.concat_arrays([pa.array([n]), end.fill_null("")]) for n, end in pairs]
                return replace(body, columns=both + body.columns, widths=body.widths + 2)
    return grid


def find_header(
    path: Path, grid: Grid, comment: list[str], ids: Ids, options: Mapping[str, Any]
) -> tuple[int, list[str]]:
    """The first row of edges, and the columns' names: from a row, from `comment`, or none."""
    asked = {tidy(str(options[role])) for role in ROLES if role in options}
    asked = {name for name in asked if not numeral(name)}
    top = grid.top(headers.TITLE_ROWS)
    ends = [cell for cells in grid.columns[:2] for cell in cells[:JUDGED_ROWS].to_pylist()]

    def is_node(cell: str) -> bool:
        return bool(cell) and bool(numeral(cell) or ids.share([cell]) or ends.count(cell) > 1)

    def names_ends(row: list[str]) -> bool:
        # Nodes may be called a and b, and one of them "source".
        named = [(row[source], row[target]) for source, target in edge_names.end_pairs(row)]
        is_header = any(
            not (all if tidy(pair[0]) == "source" else any)(map(is_node, pair)) for pair in named
        )
        return is_header or bool(asked.intersection(map(tidy, row)))

    def below(row: int) -> tuple[int, list[str]]:
        return row + 1, headers.aligned(grid.rows(slice(row, None)))

    for row, cells in enumerate(top):
        if names_ends(cells):
            return below(row)
        if ids.share(cells[:2]) == 1:
            break
    start = next((i for i, row in enumerate(top) if sum(map(bool, row)) > 1 or is_node(row[0])), 0)
    first = top[start]
    if edge_names.weight_column(first[2:]) is not None or first[:3] == ["", "0", "1"]:
        return below(start)
    if [cell for cell in first if cell] == [str(ids.rows), str(len(grid) - start - 1)]:
        warn(f"{path.name}: its first line was taken to count the nodes and edges. Delete it.")
        return start + 1, []
    if any(map(is_node, first[:2])) or any(map(numeral, first[2:3])):
        return start, comment if len(comment) == grid.widths[start] and names_ends(comment) else []
    above_numbers = all(numeral(cell) for row in top[start + 1 :] for cell in row[:2])
    is_telling = edge_names.lists_neighbours(first) or any(map(edge_names.is_id, first))
    if not above_numbers and not is_telling:
        warn(
            f"{path.name}, line {grid.lines[start]}: {', '.join(first)} was taken as a header. "
            "If it is an edge, put the header source,target above it."
        )
    return below(start)


def find_ends(table: Table, ids: Ids, options: Mapping[str, Any]) -> Ends:
    """The columns of the source and the target: as asked, or by their names, or the first two."""
    source, target = (
        table.find(options[end], end) if end in options else None for end in ROLES[:2]
    )
    if source is None or target is None:
        free = [column for column in _likeliest(table, ids) if column not in (source, target)]
        source = free.pop(0) if source is None else source
        target = free.pop(0) if target is None else target
    if source == target:
        raise InputError(f"{table.origin}: --source and --target must be different columns.")
    return source, target


def _likeliest(table: Table, ids: Ids) -> Ends:
    pairs = edge_names.end_pairs(table.names) if table.named else []
    if len(table.names) == 2:
        return pairs[0] if pairs else (0, 1)
    columns = [column for column in range(len(table.names)) if _may_be_an_end(table, column)]
    judged = {*columns[:JUDGED_COLUMNS], *(column for pair in pairs for column in pair)}
    known = [column for column in sorted(judged) if ids.share(table.strings(column)) > 0.5]
    fitting = [pair for pair in pairs if set(pair) & set(known) or not known]
    if fitting:
        return max(fitting, key=lambda pair: len(set(pair) & set(known)))
    if tidy(table.names[0]) == "id" and len(columns) > 2 and {*columns[1:3]} <= {*known}:
        return columns[1], columns[2]  # the first is the edge's own id
    # Small numbers are ids by chance, so only words can show that a column in between is no end.
    if len(known) > 1 and (columns[:1] != known[:1] or not numeral(table.row(0)[known[1]])):
        return known[0], known[1]
    return (columns[0], columns[1]) if len(columns) > 1 else (0, 1)


def _may_be_an_end(table: Table, column: int) -> bool:
    name = table.names[column]
    return not table.named or not (
        name in table.index
        or edge_names.numbers_the_edges(name)
        or edge_names.is_time(name)
        or edge_names.weight_column([name]) is not None
    )
