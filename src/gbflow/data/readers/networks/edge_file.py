"""The edge file of a table: read first, since it helps to tell which column holds the ids."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa

from gbflow.data.columns import roles
from gbflow.data.columns.column import Column
from gbflow.data.columns.strings import name_key
from gbflow.data.columns.table import Table
from gbflow.data.readers.files.limits import within_memory
from gbflow.data.readers.networks.edgelist import edge_source, read_edges
from gbflow.data.readers.networks.edges import JUDGED_CELLS, Edges, Ids
from gbflow.data.readers.networks.joining import Joined, join_edges, join_matrix
from gbflow.errors import InputError


class EdgeFile:
    def __init__(self, table: Table, label: int | None, options: Mapping[str, Any]) -> None:
        self.table, self.options = table, options
        path = Path(options["edges"])
        same_file = table.layout and path.resolve() == Path(table.origin).resolve()
        self.source = edge_source(
            path, options, table.layout.sheet if table.layout and same_file else None
        )
        candidates = [table.strings(column) for column in self._may_be_ids(label)]
        with within_memory(path):
            self.found = read_edges(self.source, Ids(len(table), candidates), options)

    def overlap(self, column: int) -> float:
        """The share of the edges' ends that this column of the table names."""
        if not isinstance(self.found, Edges) or not len(self.found.weights):
            return 1.0
        # All ends are judged, since ids from 0 and ids from 1 differ in a single one.
        ends = pa.concat_arrays([self.found.sources, self.found.targets]).unique()
        return Ids(len(self.table), [self.table.strings(column)]).share(ends, len(ends))

    def join(self, id_column: int | None) -> Joined:
        table = self.table
        if not isinstance(self.found, Edges):
            return join_matrix(self.source, self.found, table, id_column)
        if id_column is None:
            raise InputError(
                f"{self.source.path} names nodes by id, but no column of the table looks like "
                "their ids. Name the column that holds them with --id."
            )
        ids, name = table.strings(id_column), table.names[id_column]
        return join_edges(self.source, self.found, ids, name, self.options)

    def _may_be_ids(self, label: int | None) -> list[int]:
        table = self.table
        if "id" in self.options:
            return [table.find(self.options["id"], "id")]
        columns = [
            c for c, cells in enumerate(table.cells) if c != label and not isinstance(cells, Column)
        ]
        keys = {column: name_key(table.names[column]) for column in columns}
        named = [column for column in columns if keys[column] in roles.PLAIN_IDS + roles.NODE_NAMES]
        start = table.take(slice(0, JUDGED_CELLS))
        return named or [c for c in columns[:10] if len(set(start.texts(c))) == len(start)]
