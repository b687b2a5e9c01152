"""A file of new rows, as the ids and coordinates that a saved model labels."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns import roles
from gbflow.data.columns.column import Column
from gbflow.data.columns.strings import name_key
from gbflow.data.columns.table import Table, numbered
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.readers.networks.edge_file import EdgeFile
from gbflow.data.readers.networks.joining import Joined
from gbflow.data.readers.tables import features
from gbflow.data.readers.tables.batches import in_batches, read_batches
from gbflow.data.readers.tables.table import read_table
from gbflow.errors import InputError


class NewRows(NamedTuple):
    ids: list[str] | Array  # or the rows' numbers
    table: Table
    points: Array | None = None
    missing: Array | None = None


def read_new_rows(
    path: Path, preparation: Preparation | None, options: Mapping[str, Any], first: int = 1
) -> Iterator[NewRows]:
    """In batches. Rows without ids are numbered from `first`."""
    schema = preparation and preparation.schema
    names = [field.name for field in schema.fields] if schema else []
    if (features.NAME in names) != ("features" in options) and not (schema and schema.is_matrix):
        if "features" in options:
            raise InputError("The model was fitted without a matrix. Leave out --features.")
        raise InputError("The model was fitted with --features. Give the new rows' matrix too.")
    # A column that the fit used shows where the header is, and in which sheet.
    marks = [name for name in names if name != features.NAME] if schema and schema.named else []
    mark = options.get("id") or next(iter(marks), schema and schema.id) or ""
    options = {**options, "label": mark, "fitted": schema, "preparation": preparation}
    for table in _tables(path, options):
        ids = _ids(table, preparation, options) or np.arange(first, first + len(table))
        first += len(table)
        used = table
        if schema and schema.is_matrix:
            used = _without_ids(table, options, schema.fields[0].width)
        yield NewRows(ids, table, *preparation.encode(used, options) if preparation else ())


def read_new_edges(fitted: list[str], new: list[str], options: Mapping[str, Any]) -> Joined:
    """The graph on the fitted nodes, then the new ones, then any that only the edges name."""
    for name in (name for name, count in Counter(new).items() if count > 1 or not name):
        problem = f"the id {name!r} is repeated" if name else "an id is blank"
        raise InputError(f"{options['table']}: {problem}. Give each node its own id.")
    ids = fitted + new
    table = numbered("the fitted and new nodes", ["id"], [pa.array(ids, pa.string())], len(ids))
    return EdgeFile(table, None, {**options, "id": "id"}).join(0)


def _tables(path: Path, options: Mapping[str, Any]) -> Iterator[Table]:
    if "features" in options:
        whole = features.with_features(read_table(path, options), Path(options["features"]))
        return in_batches(whole)
    tables = read_batches(path, options)
    first = next(tables, None)
    if first is None:
        raise InputError(f"{path} has no rows. Add the data below its header.")
    return chain([first], tables)


def _ids(
    table: Table, preparation: Preparation | None, options: Mapping[str, Any]
) -> list[str] | None:
    if "id" not in options and preparation and (ids := preparation.schema.ids(table)):
        return ids
    column = _id_column(table, options)
    return None if column is None else table.texts(column)


def _id_column(table: Table, options: Mapping[str, Any]) -> int | None:
    if "id" in options:
        return table.find(options["id"], "id")
    known = (*roles.PLAIN_IDS, *(roles.NODE_NAMES if "edges" in options else ()))
    named = (
        i for i, name in enumerate(table.names) if name_key(name) in known or name in table.index
    )
    return next(named, None)


def _without_ids(table: Table, options: Mapping[str, Any], width: int) -> Table:
    """For a model that was fitted on a bare matrix, whose columns go by position."""
    if isinstance(table.cells[-1], Column):
        return table.only_columns([-1])
    skipped = _id_column(table, options) if len(table.names) > width else None
    return table.only_columns([column for column in range(len(table.names)) if column != skipped])
