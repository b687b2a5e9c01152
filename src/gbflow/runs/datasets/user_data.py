"""A user's table, with its edges and features, as a data set."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.columns.fields import FieldReader
from gbflow.data.columns.table import Table
from gbflow.data.coordinates.scaling import unit_spread
from gbflow.data.coordinates.text import is_free_text
from gbflow.data.dataset import Dataset
from gbflow.data.readers.cells.representation import Cells
from gbflow.data.readers.networks.edge_file import EdgeFile
from gbflow.data.readers.networks.graph_checks import warn_of_order
from gbflow.data.readers.networks.joining import Joined
from gbflow.data.readers.tables.classes import read_classes
from gbflow.data.readers.tables.features import with_features
from gbflow.data.readers.tables.marks import label_columns
from gbflow.data.readers.tables.selection import padded, select
from gbflow.data.readers.tables.several import read_sets
from gbflow.data.readers.tables.table import read_table
from gbflow.errors import InputError
from gbflow.runs.config.settings import DatasetSettings


def load_user_data(settings: DatasetSettings) -> Dataset:
    return dataset_of(read_table(Path(settings["data"]["table"]), settings["data"]), settings)


def dataset_of(table: Table, settings: DatasetSettings) -> Dataset:
    data = settings["data"]
    label = table.find(data["label"], "label")
    if data.get("several"):
        classes, codes, form = read_sets(table, label, data)
    else:
        (classes, codes), form = read_classes(table, label, data), None
    priors = {name: table.find(p["column"], "prior") for name, p in settings["columns"].items()}
    for name in (name for name, column in priors.items() if column == label):
        raise InputError(f"The prior {name!r} is the label column itself. Name another.")
    edges = EdgeFile(table, label, data) if "edges" in data else None
    whole = with_features(table, Path(data["features"])) if "features" in data else table
    taken = {column: f"the prior {name!r}" for name, column in priors.items()}
    taken |= dict.fromkeys(label_columns(table, data) if form else (), "the label")
    selection = select(whole, data, label, taken, edges.overlap if edges else None)

    ids = None if selection.id_column is None else table.texts(selection.id_column)
    id_notes = _check_ids(table, selection.id_column, ids or [], is_joined=edges is not None)
    if "features" in data:
        warn_of_order(table, selection.id_column, Path(data["features"]).name)
    cells = Cells(Path(data["table"])) if table.representation else None
    network = edges.join(selection.id_column) if edges else _stored_graph(table, cells, data)
    extra = network.extra if network else []
    preparation, points, column_notes = selection.prepare(data, len(extra))
    if points is None and network is None:
        reasons = "; ".join(f"{name!r} is {note}" for name, note in list(column_notes.items())[:6])
        raise InputError(
            f"{table.origin} has no column to learn from ({reasons}). Add attributes or --edges, "
            "force a column with --numeric, --categorical or --text, or check --separator."
        )
    summary = preparation.encoder.summary if preparation else []
    return Dataset(
        origin=table.origin,
        classes=classes,
        codes=np.pad(codes, (0, len(extra)), constant_values=-1),
        points=points,
        ids=ids and ids + extra,
        adjacency=network.adjacency if network else None,
        prior_columns={
            name: _prior_values(table, column, settings["columns"][name]["type"], data, len(extra))
            for name, column in priors.items()
        },
        notes=[*table.notes, *id_notes, *(network.notes if network else []), *summary],
        column_notes=column_notes,
        preparation=preparation,
        label_column=label,
        id_column=selection.id_column,
        twins=None if network else selection.twins(preparation, points),
        missing=selection.missing(preparation, points),
        several=form,
        picture=cells.picture() if cells and not extra else None,
    )


def _check_ids(table: Table, column: int | None, ids: list[str], is_joined: bool) -> list[str]:
    """A note on ids that are repeated or blank, which matters to no label unless edges use them."""
    if len(set(ids)) == len(ids) and "" not in ids:
        return []
    counts = Counter(ids)
    name = next(name for name in ids if counts[name] > 1 or not name)
    place = table.place(ids.index(name, ids.index(name) + bool(name)), column)
    problem = f"the id {name!r} is repeated" if name else "the id is blank"
    if is_joined:
        raise InputError(
            f"{place}: {problem}. Give each node its own id, or name another column with --id."
        )
    return [f"{place}: {problem}. All rows are kept, in their order."]


def _stored_graph(table: Table, cells: Cells | None, data: Mapping[str, Any]) -> Joined | None:
    if cells is None:
        for key in (key for key in ("stored_graph", "representation", "obs") if data.get(key)):
            flag = "--" + key.replace("_", "-")
            raise InputError(f"{flag} is for h5ad files, and {table.origin} is none. Leave it out.")
    if cells and data.get("stored_graph"):
        return Joined(cells.graph(), [], ["The file's own neighbour graph was used."])
    return None


def _prior_values(
    table: Table, column: int, kind: str, data: Mapping[str, Any], extra_rows: int
) -> Array:
    wanted = Kind.CATEGORY if kind == "column" else Kind.NUMBER
    field, values = FieldReader(table, data).decide(column, wanted, is_free_text)
    values = padded(Column(field.name, field.kind, values), extra_rows).values
    if field.kind == Kind.CATEGORY:
        return np.unique(values, return_inverse=True)[1]
    if field.kind != Kind.NUMBER or np.isnan(values).all():
        raise InputError(
            f"{table.place(0, column)}: a similarity feature needs numbers. For groups use --prior."
        )
    return unit_spread(np.where(np.isnan(values), np.nanmedian(values), values)[:, None])[:, 0]
