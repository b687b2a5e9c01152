"""An edge file, joined to the rows of a node table."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.data.columns.strings import Cells, spelling_free, to_numpy
from gbflow.data.columns.table import Table
from gbflow.data.readers import matrices
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.networks import edge_names
from gbflow.data.readers.networks.edges import Edges
from gbflow.data.readers.networks.graph_checks import warn_of_distances, warn_of_order
from gbflow.errors import InputError, listing, warn
from gbflow.method.graphs.adjacency import as_adjacency, from_edges, unusable


@dataclass(frozen=True, eq=False)
class Joined:
    adjacency: Sparse
    extra: list[str]  # ids that only the edge file has; they follow the table's rows
    notes: list[str]


def join_matrix(source: Source, matrix: Any, table: Table, id_column: int | None) -> Joined:
    path, size, matrix = source.path, len(table), sparse.coo_array(matrix, dtype=float)
    if matrix.shape != (size, size):
        raise InputError(
            f"{path} is {matrix.shape[0]:,} × {matrix.shape[1]:,}, but the table has {size:,} "
            "rows. Row i of an adjacency matrix must be row i of the table."
            + " If it lists pairs of ids, save them as CSV."
            * (min(matrix.shape) in (2, 3))
        )
    for entry in np.flatnonzero(unusable(matrix.data)):
        tail, head = matrix.row[entry] + 1, matrix.col[entry] + 1
        raise InputError(
            f"{path}{_line_of(source, tail, head)}: the edge from row {tail} to row {head} has "
            f"the weight {matrix.data[entry]}. A weight must be a finite number, not negative."
        )
    warn_of_order(table, id_column, path.name)
    adjacency = from_edges(matrix.row, matrix.col, matrix.data, size)
    warn_of_distances(adjacency, path.name)
    return Joined(adjacency, [], [f"{path.name} is an adjacency matrix, joined by position."])


def join_edges(
    source: Source, edges: Edges, ids: Cells, id_name: str, options: Mapping[str, Any]
) -> Joined:
    name = source.path.name
    if not len(edges.weights):
        warn(f"{name} lists no edges.")
    kind = None
    if options.get("bipartite"):
        edges, kind = _two_kinds(edges, ids, id_name)
    elif "bipartite" not in options:
        _warn_of_two_kinds(name, edges)
    declared = pa.array(edges.nodes, pa.string())
    rows, extra = _rows(name, [declared, edges.sources, edges.targets], ids)
    tails, heads = rows[len(declared) :].reshape(2, -1)
    if len(tails) and min(tails.min(), heads.min()) >= len(ids):
        raise InputError(
            f"{source.path}: none of its ids ({listing(extra, 3)}) is in the table "
            f"({listing(ids[:4].to_pylist(), 3)}). Check --id, --source and --target."
        )
    notes = list(edges.notes)
    new_ids = [node for node in extra if not kind or not node.startswith(kind)]
    if len(new_ids) < len(extra):
        notes.append(f"{len(extra) - len(new_ids):,} nodes of a second kind are called {kind}….")
    if new_ids:
        is_shifted = new_ids in (["0"], [str(len(ids))])
        warn(
            f"{len(new_ids):,} ids are in {name} but not in the table: {listing(new_ids, 5)}. "
            "They were added as unlabelled nodes without attributes."
            + " Check that both files count from the same number, 0 or 1."
            * is_shifted
        )
    remedy = "pass --repeated-edges sum; to agree, --repeated-edges once"
    rule, size = options.get("repeated_edges"), len(ids) + len(extra)
    adjacency = combine(
        name, tails, heads, edges.weights, size, rule if edges.repeatable else "once", remedy
    )
    warn_of_distances(adjacency, name)
    return Joined(adjacency, extra, notes)


def combine(
    name: str, tails: Array, heads: Array, weights: Array, size: int, rule: str | None, remedy: str
) -> Sparse:
    """The adjacency. A repeated edge is added up, or counts once; by default with a warning."""
    if unusable(weights).any():
        return from_edges(tails, heads, weights, size)  # which refuses it, naming the edge
    summed = sparse.csr_array((weights, (tails, heads)), (size, size))
    if rule == "sum":
        return as_adjacency(summed + summed.T)
    if summed.nnz == len(weights):
        return as_adjacency(summed)
    if rule is None:
        warn(
            f"{name} repeats {len(weights) - summed.nnz:,} of its {len(weights):,} edges. Each "
            f"counts once, at its largest weight. To add them up, as counts, {remedy}."
        )
    return from_edges(tails, heads, weights, size)


def _rows(name: str, parts: list[Cells], ids: Cells) -> tuple[Array, list[str]]:
    """Each end's row, and the ids that get new rows."""
    ends = pa.concat_arrays(parts)
    rows = to_numpy(pc.index_in(ends, ids).fill_null(-1)).copy()
    unknown = np.flatnonzero(rows < 0)
    if not len(unknown):
        return rows, []
    # New nodes come in the order of the file, where each source stands before its target.
    declared, count = len(parts[0]), len(parts[1])
    place = (unknown - declared) % max(count, 1) * 2 + (unknown >= declared + count)
    unknown = unknown[np.argsort(np.where(unknown < declared, -1, place), kind="stable")]
    new_ids = ends.take(unknown).dictionary_encode()
    names = new_ids.dictionary.to_pylist()
    position = _respelt(name, names, ids.to_pylist())
    extra = [node for node in names if node not in position]
    position |= {node: len(ids) + index for index, node in enumerate(extra)}
    rows[unknown] = np.array([position[n] for n in names])[to_numpy(new_ids.indices)]
    return rows, extra


def _respelt(name: str, new_ids: list[str], ids: list[str]) -> dict[str, int]:
    """Ids that differ from exactly one in the table only in case, or as 1.0 does from 1."""
    keys = list(map(spelling_free, ids))
    counts = Counter(keys)
    rows = {key: row for row, key in enumerate(keys) if counts[key] == 1}
    found = {node: rows[key] for node in new_ids if (key := spelling_free(node)) in rows}
    if found:
        warn(f"{name} spells {listing(found, 3)} differently from the table; they were matched.")
    return found


def _two_kinds(edges: Edges, ids: Cells, id_name: str) -> tuple[Edges, str]:
    """The end that is not the table's gets its kind before its ids, as in item:7."""
    kinds = [edge_names.kind_of_node(name) for name in edges.names or ("source", "target")]
    known = [pc.mean(pc.is_in(ends, ids)).as_py() or 0 for ends in (edges.sources, edges.targets)]
    own = edge_names.kind_of_node(id_name)
    other = int(kinds.index(own) == 0 if own in kinds else known[0] >= known[1])
    prefix = f"{kinds[other] or 'target'}:"
    side = ("sources", "targets")[other]
    renamed = pc.binary_join_element_wise(prefix, getattr(edges, side), "")
    return replace(edges, nodes=[], **{side: renamed}), prefix


def _warn_of_two_kinds(name: str, edges: Edges) -> None:
    if not edges.names or edge_names.end_pairs(list(edges.names)):
        return
    one, other = map(edge_names.kind_of_node, edges.names)
    shared = edges.sources.filter(pc.is_in(edges.sources, edges.targets))
    if one not in other and other not in one and len(shared) and shared[0].as_py().isdigit():
        node = shared[0].as_py()
        warn(
            f"{name}: {edges.names[0]} {node} and {edges.names[1]} {node} were taken as the same "
            "node. If they are two kinds of node, pass --bipartite; if not, --no-bipartite."
        )


def _line_of(source: Source, tail: int, head: int) -> str:
    wanted = [b"%d" % tail, b"%d" % head]
    lines = source.content.splitlines() if matrices.is_matrix_market(source) else []
    found = [number for number, line in enumerate(lines, 1) if line.split()[:2] == wanted]
    return f", line {found[-1]}" if found else ""
