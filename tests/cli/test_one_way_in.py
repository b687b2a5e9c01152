"""However a table or a network is saved or passed, the model sees the same, and nothing is said."""

import io
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from saving import (
    BY_POSITION,
    NETWORKS,
    TABLES,
    UNWEIGHTED,
    csv,
    loaded,
    network,
    quietly,
    trees,
)

from gbflow import GBFClassifier
from gbflow.model.estimators import inputs

SEEDS = range(2)
NAMINGS = {"words": lambda n: f"é{n}x", "from 0": lambda n: n, "from 1": lambda n: n + 1}
FRAMES = {
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.convert_dtypes(),
    "backed by Arrow": lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda frame: frame.astype(object),
    "categories": lambda frame: frame.astype({"town": "category", "tall": "category"}),
    "all text": lambda frame: pd.read_csv(io.BytesIO(csv(frame)), dtype=str),
    "read again": lambda frame: pd.read_csv(io.BytesIO(csv(frame))),
    "decimals": lambda frame: frame.assign(height=[Decimal(str(h)) for h in frame["height"]]),
    "dates": lambda frame: frame.assign(seen=frame["seen"].dt.date),
    "zoned": lambda f: f.assign(seen=f["seen"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")),
    "polars": pl.from_pandas,
    "lazy polars": lambda frame: pl.from_pandas(frame).lazy(),
    "polars categories": lambda frame: pl.from_pandas(frame).cast({"town": pl.Categorical}),
    "arrow": pa.Table.from_pandas,
    "record batch": pa.RecordBatch.from_pandas,
    "records": lambda frame: frame.to_records(index=False),
    "array": lambda frame: frame.drop(columns="id").to_numpy(),
    "lists": lambda frame: frame.drop(columns="id").to_numpy().tolist(),
}


def points_of(X):
    return inputs.read(GBFClassifier(), X, None, None).points


@pytest.mark.parametrize("form", TABLES)
def test_a_table_saved_in_any_way_is_the_frame(form, tmp_path):
    for frame in map(trees, SEEDS):
        with quietly():
            data = loaded(tmp_path, TABLES[form](frame))
        assert data.ids == frame["id"].tolist()
        assert [data.classes[c] if c >= 0 else "" for c in data.codes] == list(
            frame["kind"].fillna("")
        )
        assert np.array_equal(data.points, points_of(frame.drop(columns="kind")))


@pytest.mark.parametrize("form", FRAMES)
def test_any_frame_is_the_file_at_fit_and_at_predict(form, tmp_path):
    for frame in map(trees, SEEDS):
        data = loaded(tmp_path, csv(frame))
        X = FRAMES[form](frame.drop(columns="kind"))
        with quietly():
            assert np.array_equal(points_of(X), data.points)
            if form not in ("array", "lists"):
                assert np.array_equal(data.preparation.encode(X).points, data.points)


@pytest.mark.usefixtures("threaded_blas")
def test_the_command_and_the_estimator_give_the_same_labels(classify, tmp_path):
    frame = trees(0)
    (tmp_path / "trees.ods").write_bytes(TABLES["ods"](frame))
    result = classify(tmp_path / "trees.ods", "--label", "kind")
    model = GBFClassifier().fit(pl.from_pandas(frame.drop(columns="kind")), frame["kind"])
    assert [row["label"] for row in result.rows] == model.transduction_.tolist()


def test_the_frame_has_the_values_that_were_meant():
    frame = trees(0).drop(columns="kind")
    model = GBFClassifier()
    given = inputs.read(model, frame, None, None)
    assert [note.split(";")[0] for note in given.columns.values()] == [
        *("the id", "numbers", "numbers", "4 categories", "numbers", "dates")
    ]
    columns = given.preparation.schema.columns(inputs.table_of(frame.astype(str)))
    values = {column.name: column.values for column in columns}
    assert np.array_equal(values["height"], frame["height"], equal_nan=True)
    assert np.array_equal(values["tall"], frame["tall"])
    assert values["seen"].tolist() == [day.timestamp() for day in frame["seen"]]


def joined(folder, name, edges):
    nodes = [name(number) for number in range(14)]
    table = pd.DataFrame({"id": nodes, "kind": ["a", "b"] + [""] * 12})
    with quietly():
        return nodes, loaded(folder, csv(table), edges=edges).adjacency.toarray()


@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize("form", NETWORKS | UNWEIGHTED)
def test_a_network_saved_in_any_way_is_the_graph(form, naming, tmp_path):
    for seed in SEEDS:
        graph = network(seed, NAMINGS[naming])
        nodes, found = joined(tmp_path, NAMINGS[naming], (NETWORKS | UNWEIGHTED)[form](graph))
        weight = "weight" if form in NETWORKS else None
        assert np.array_equal(found, nx.to_numpy_array(graph, nodes, weight=weight))


@pytest.mark.parametrize("naming", NAMINGS)
@pytest.mark.parametrize("form", BY_POSITION)
def test_a_bare_matrix_follows_the_rows_of_the_table(form, naming, tmp_path):
    matrix = nx.to_numpy_array(network(0, int))
    assert np.array_equal(joined(tmp_path, NAMINGS[naming], BY_POSITION[form](matrix))[1], matrix)
