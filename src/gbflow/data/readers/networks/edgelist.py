"""An edge file of any format, as edges between named nodes, or as a matrix."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.data.columns.strings import Cells, is_filled, words_of
from gbflow.data.columns.table import Table, distinct_names
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.formats import FORMATS, format_of
from gbflow.data.readers.networks import edge_names
from gbflow.data.readers.networks.adjacency import as_matrix
from gbflow.data.readers.networks.edge_columns import ROLES, find_ends, find_header, with_ends_apart
from gbflow.data.readers.networks.edge_lines import without_comments
from gbflow.data.readers.networks.edge_weights import choose_weight, weights_of
from gbflow.data.readers.networks.edges import Edges, Ends, Ids
from gbflow.data.readers.networks.neighbour_lists import as_neighbours
from gbflow.data.readers.networks.network import NetworkFile
from gbflow.data.readers.tables.grid import Grid, grid_of
from gbflow.errors import InputError, listing, warn


def edge_source(path: Path, options: Mapping[str, Any], taken_sheet: str | None = None) -> Source:
    """`taken_sheet` is the table's, if the table is in the same workbook."""

    def suits(title: str, rows: list[list[str]]) -> int:
        is_called = bool({"edge", "edges", "links", "edgelist"} & set(words_of(title)))
        has_ends = any(map(edge_names.end_pairs, rows[:5]))
        return -1 if title == taken_sheet else 2 * is_called + has_ends

    keys = {"encoding": "encoding", "edge_sheet": "sheet"}
    own = {ours: options[key] for key, ours in keys.items() if key in options}
    return Source(path, own, suits, "--edge-sheet", "edges")


def read_edges(source: Source, ids: Ids, options: Mapping[str, Any]) -> Any:
    """`Edges`, or a matrix whose row i is the table's row i."""
    form = format_of(source)
    comment: list[str] = []
    if form is FORMATS["delimited"]:
        source.text, comment = without_comments(source.text, ids.any_starts_with)
    found = form.read(source)
    if isinstance(found, Table) and _may_not_be_pairs(found, options):
        found = grid_of(found)
    if isinstance(found, Grid):
        if len(found.columns) == 1 and found.layout.separator:  # rows of any length hide spaces
            source.options = {**source.options, "separator": " "}
            found = form.read(source)
        return _from_grid(source.path, found.without_empty_rows(), comment, ids, options)
    if isinstance(found, NetworkFile):
        return _from_network(found, ids, options)
    return _from_table(found, ids, options) if isinstance(found, Table) else found


def _may_not_be_pairs(table: Table, options: Mapping[str, Any]) -> bool:
    is_square = len(table.names) - len(table) in (0, 1) and len(table) > 2
    return is_square or options.get("edge_layout", "pairs") != "pairs"


def _from_grid(
    path: Path, grid: Grid, comment: list[str], ids: Ids, options: Mapping[str, Any]
) -> Any:
    used = np.flatnonzero([is_filled(cells).any() for cells in grid.columns])
    start, stop = used[0], used[-1] + 1
    grid = replace(grid, columns=grid.columns[start:stop], widths=grid.widths.clip(0, stop) - start)
    grid = with_ends_apart(grid, ids)
    layout = options.get("edge_layout", None if options.keys().isdisjoint(ROLES) else "pairs")
    if layout in (None, "matrix"):
        matrix = as_matrix(path, grid, ids, asked=layout is not None)
        if matrix is not None:
            return matrix
    start, names = find_header(path, grid, comment, ids, options)
    body = grid.rows(slice(start, None))
    if layout is None and edge_names.lists_neighbours(names) and ids.share(body.columns[0]) > 0.5:
        layout = "neighbours" if len(body.columns[0].unique()) == len(body) else None
    names_pairs = edge_names.end_pairs(names) or edge_names.weight_column(names) is not None
    if len(body) and (layout == "neighbours" or (layout is None and not names_pairs)):
        edges = as_neighbours(path, body, ids, asked=layout is not None)
        if edges is not None:
            return edges
    padded = distinct_names((names + [""] * len(body.columns))[: len(body.columns)])
    index = (padded[0],) if names and not names[0] else ()
    table = Table(
        str(path), padded, body.columns, body.lines, body.records, bool(names), index, grid.layout
    )
    return _from_table(table, ids, options)


def _from_table(table: Table, ids: Ids, options: Mapping[str, Any]) -> Edges:
    if len(table.names) < 2:
        raise InputError(f"{table.origin} has one column. An edge list has source,target[,weight].")
    ends = find_ends(table, ids, options)
    table = _complete(table, ends, ids)
    sources, targets = (table.strings(column) for column in ends)
    column = choose_weight(table, ends, options.get("weight"))
    is_declared = bool(table.layout and table.layout.format == "network")
    weights = np.ones(len(table))
    if column is not None:
        weights = weights_of(table, [column], 1 if is_declared else np.nan, ends)[:, 0]
        if blank := int((~is_filled(table.cells[column])).sum()):
            warn(f"{table.name}: {blank:,} edges have no weight, and got 1. Give each its own.")
    source, target = (table.names[end] for end in ends)
    is_weight = len(target) > 1 and edge_names.weight_column([target]) is not None  # v,w is a pair
    if is_weight and "target" not in options:
        raise InputError(f"{table.origin} has weights, but only one end for each edge. Add it.")
    weighted = "weight 1" if column is None else f"the weights in column {table.names[column]!r}"
    joined = "" if is_declared else f"run from column {source!r} to column {target!r}, and "
    notes = [f"The edges in {table.name} {joined}have {weighted}."]
    return Edges(sources, targets, weights, notes, names=(source, target) if table.named else None)


def _complete(table: Table, ends: Ends, ids: Ids) -> Table:
    """Less the units above the edges and the notes below them, which name no node."""
    whole = is_filled(table.strings(ends[0])) & is_filled(table.strings(ends[1]))
    if whole.all():
        return table
    rows = np.flatnonzero(whole)
    for row in np.flatnonzero(~whole).tolist():
        is_outside = len(rows) and not rows[0] < row < rows[-1]
        if not is_outside or ids.share([table.row(row)[end] for end in ends]):
            raise InputError(
                f"{table.place(row)}: an edge needs two ids. Complete it. If a row lists a "
                "node's neighbours, pass --edge-layout neighbours."
            )
    lines = listing(table.lines[~whole], 3)
    warn(f"{table.name}: line {lines} names no two nodes, and was left out. Delete it to agree.")
    return table.take(rows)


def _from_network(network: NetworkFile, ids: Ids, options: Mapping[str, Any]) -> Edges:
    """With the nodes named in whichever way the table names them."""
    edges = _from_table(network.edges, ids, {**options, "source": 1, "target": 2})
    shares = {way: ids.share(names, len(names)) for way, names in network.namings.items()}
    way = max(shares, key=shares.__getitem__)
    keys, names = pa.array(network.keys, pa.string()), pa.array(network.namings[way], pa.string())

    def renamed(ends: Cells) -> Cells:
        return pc.coalesce(names.take(pc.index_in(ends, keys)), ends)

    note = f"It was read as {network.form}, and its nodes were joined to the table by their {way}."
    notes, nodes = [*edges.notes, note], network.namings[way]
    return Edges(renamed(edges.sources), renamed(edges.targets), edges.weights, notes, nodes)
