"""A user's table, with its edges and features, as a data set."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.config.keys import Record
from gbflow.coordinates.preparer import Preparer, require_finite
from gbflow.coordinates.scaling import Scaler, unit_spread
from gbflow.datasets.dataset import Dataset
from gbflow.errors import InputError, warn
from gbflow.machine import require_memory
from gbflow.progress import track
from gbflow.readers.classes import read_classes
from gbflow.readers.columns import ColumnReader
from gbflow.readers.grid import tidy
from gbflow.readers.matrices import read_matrix
from gbflow.readers.networks import read_network
from gbflow.readers.raw import read_bytes
from gbflow.readers.table import Table, read_table

ID_NAMES = ("id", "node_id", "node id", "nodeid")
NODE_NAMES = ("node", "name", "vertex")  # these are ids only beside an edge list


def load_user_data(settings: Record) -> Dataset:
    data = settings["data"]
    table = read_table(Path(data["table"]), data)
    label = table.find(data["label"], "label")
    classes, codes = read_classes(table, label, data)
    if len(classes) == 1:
        raise InputError(
            f"{table.path}: only one class, {classes[0]!r}, is labelled in column "
            f"{table.names[label]!r}. Label at least one row of another class."
        )
    id_column = _id_column(table, data, label)
    ids = None if id_column is None else _ids(table, id_column, joined="edges" in data)
    roles = {label: "the label"} | ({} if id_column is None else {id_column: "the id"})
    roles |= {table.find(name, "ignored"): "ignored, as asked" for name in data.get("ignore", ())}

    adjacency = None
    extra: list[str] = []
    if "edges" in data:
        names = ids or [str(row + 1) for row in range(len(codes))]
        adjacency, extra = read_network(Path(data["edges"]), names, ids is not None, data)
    size = len(codes) + len(extra)

    reader = ColumnReader(table, data)
    prior_columns = {}
    for name, prior in settings["columns"].items():
        column = table.find(prior["column"], "prior")
        if column == label:
            raise InputError(f"The prior {name!r} is the label column itself. Name another.")
        roles[column] = f"the prior {name!r}"
        prior_columns[name] = _prior_values(reader, column, prior["type"], size)

    notes = list(table.notes)
    points, column_notes = _attributes(reader, roles, size, notes)
    if "features" in data:
        features = _features(Path(data["features"]), data, len(codes), size, notes)
        points = features if points is None else _side_by_side(points, features)
    if points is None and adjacency is None:
        reasons = "; ".join(f"{name!r} is {note}" for name, note in list(column_notes.items())[:6])
        raise InputError(
            f"{table.path} has no column to learn from ({reasons}). Add attributes or --edges, "
            "force a column with --numeric or --categorical, or check --separator."
        )
    codes, ids = np.pad(codes, (0, len(extra)), constant_values=-1), ids and ids + extra
    return Dataset(
        str(table.path), classes, codes, points, ids, adjacency, prior_columns, notes, column_notes
    )


def _id_column(table: Table, data: Record, label: int) -> int | None:
    if "id" in data:
        column = table.find(data["id"], "id")
        if column == label:
            raise InputError(f"{table.path}: the id and the label must be different columns.")
        return column
    names = [tidy(name) if column != label else "" for column, name in enumerate(table.names)]
    known = ID_NAMES + NODE_NAMES if "edges" in data else ID_NAMES
    return next((names.index(name) for name in known if name in names), None)


def _ids(table: Table, column: int, joined: bool) -> list[str]:
    ids: list[str] = table.cells[:, column].tolist()
    counts = Counter(ids)
    if len(counts) < len(ids) or "" in counts:
        name = next(name for name in ids if counts[name] > 1 or not name)
        row = ids.index(name, ids.index(name) + bool(name))
        problem = f"the id {name!r} is repeated" if name else "the id is blank"
        if joined:
            raise InputError(f"{table.place(row, column)}: {problem}. Give each node its own id.")
        warn(f"{table.place(row, column)}: {problem}. All rows are kept, in their order.")
    return ids


def _padded(values: Array, size: int) -> Array:
    gap = np.nan if values.dtype.kind == "f" else ""
    return np.concatenate([values, np.full(size - len(values), gap, values.dtype)])


def _prior_values(reader: ColumnReader, column: int, kind: str, size: int) -> Array:
    if kind == "column":
        return np.unique(_padded(reader.read(column, "categorical"), size), return_inverse=True)[1]
    values = _padded(reader.read(column, "numeric"), size)
    if np.isnan(values).all():
        raise InputError(
            f"{reader.table.place(0, column)}: a similarity feature needs numbers. "
            "For groups use --prior."
        )
    return unit_spread(np.where(np.isnan(values), np.nanmedian(values), values)[:, None])[:, 0]


def _attributes(
    reader: ColumnReader, roles: dict[int, str], size: int, notes: list[str]
) -> tuple[Array | None, dict[str, str]]:
    """The coordinates from the columns that have no other role, and what became of each."""
    table, data = reader.table, reader.options
    kinds = {
        table.find(name, kind): kind
        for kind in ("numeric", "categorical")
        for name in data.get(kind, ())
    }
    free = [column for column in range(len(table.names)) if column not in roles]
    columns = {
        table.names[column]: _padded(reader.read(column, kinds.get(column)), size)
        for column in track(free, "Reading columns")
    }
    preparer = Preparer(columns, keep=[table.names[column] for column in kinds])
    column_notes = {
        name: roles.get(column) or preparer.notes[name] for column, name in enumerate(table.names)
    }
    for name in (table.names[column] for column in reader.dates - roles.keys()):
        column_notes[name] = column_notes[name].replace("numbers", "dates", 1)
    if preparer.scaler is None:
        return None, column_notes
    if data.get("scale") == "none":
        return _filled(preparer.matrix(columns)), column_notes
    notes.append(f"The attributes were {preparer.scaler.description}.")
    return preparer.transform(columns), column_notes


def _features(path: Path, data: Record, rows: int, size: int, notes: list[str]) -> Array:
    matrix: Any = require_finite(read_matrix(path, read_bytes(path)), str(path))
    if matrix.shape[0] != rows:
        raise InputError(
            f"{path} has {matrix.shape[0]:,} rows, but the table has {rows:,}. "
            "Row i of the features must be row i of the table."
        )
    if sparse.issparse(matrix):
        matrix = sparse.csr_array(matrix, dtype=float)
        matrix.resize(size, matrix.shape[1])
    elif size > rows:
        matrix = np.vstack([matrix, np.tile(np.median(matrix, axis=0), (size - rows, 1))])
    if data.get("scale") == "none":
        require_memory(8 * size * matrix.shape[1], f"{path} unscaled", "Use scale: auto.")
        return _filled(np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix, float))
    scaler = Scaler(matrix)
    notes.append(f"The {matrix.shape[1]:,} features in {path.name} were {scaler.description}.")
    return scaler.transform(matrix)


def _filled(matrix: Array) -> Array:
    return np.where(np.isnan(matrix), np.nan_to_num(np.nanmedian(matrix, axis=0)), matrix)


def _side_by_side(*parts: Array) -> Array:
    """Each part counts by its number of columns, up to ten."""
    weighted = [unit_spread(part.astype(float)) * min(part.shape[1], 10) ** 0.5 for part in parts]
    return np.hstack(weighted).astype(np.float32)
