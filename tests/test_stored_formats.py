"""Files written by each released format, which every later release must open. Never edit them."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import sparse

from gbflow import Graph, InputError
from gbflow.data.dataset import Dataset
from gbflow.data.store import hdf5
from gbflow.data.store.records import from_tree, to_tree
from gbflow.method.graphs.spectrum import Spectrum
from gbflow.runs.reports.pages import page
from gbflow.runs.steps.prediction import Prediction
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph
from gbflow.runs.steps.summary import Shard, gather

FORMATS = Path(__file__).parent / "formats"
ONE = FORMATS / "1"


def record(name, kind):
    return from_tree(kind, hdf5.load(ONE / f"{name}.h5", name)["record"])


def test_the_current_format_has_samples():
    assert (FORMATS / str(hdf5.FORMAT_VERSION) / "graph.h5").exists()


def test_format_1_opens_whole():
    data = record("dataset", Dataset)
    assert (data.ids, data.classes) == (list("abcdef"), ["left", "right"])
    assert data.codes.tolist() == [0, 0, -1, -1, 1, 1]
    graph = record("graph", StoredGraph).restored(record("spectrum", Spectrum | None))
    assert np.array_equal(graph.adjacency.toarray(), np.eye(6, k=1) + np.eye(6, k=-1))
    assert np.allclose(graph.spectrum().values, 1 - np.cos(np.pi * np.arange(6) / 5))
    assert record("priors", PriorValues)["cut"].tolist() == [1, 1, 1, -1, -1, -1]
    assert [matrix.shape for matrix in record("kernels", KernelMatrices).values()] == [(6, 6)]
    assert record("prediction", Prediction).codes.tolist() == [0, 0, 0, 1, 1, 1]
    run = json.loads((ONE / "run.json").read_text())
    (result,) = gather({"record": run, "owners": ["path"]}, [record("trials", Shard)])
    assert [cell.mean for cell in result.cells] == [1]
    assert "gbflow 0.1.0" in page("base.html", record=run, warnings=[])


def test_a_stored_graph_knows_where_it_came_from(tmp_path):
    points = np.random.default_rng(0).normal(size=(30, 3))
    graph = Graph.from_points(points, k=4, seed=7)
    hdf5.save(tmp_path / "g.h5", "graph", "", to_tree(StoredGraph.of(graph)), {})
    restored = from_tree(StoredGraph, hdf5.load(tmp_path / "g.h5", "graph")).restored()
    assert restored.origin == graph.origin
    assert restored.built_from(points)
    assert not restored.built_from(points[::-1])


def test_format_1_configs_still_run(classify):
    for name in ("config.yaml", "model.yaml"):
        assert classify("--config", ONE / name).labels == ["left"] * 3 + ["right"] * 3


@pytest.fixture
def saved(tmp_path):
    content = {
        "a/b": {".": np.arange(5000.0)},
        "m": sparse.eye_array(3, format="csr"),
        "t": ["é", None],
    }
    hdf5.save(tmp_path / "f.h5", "graph", "mine", content, {"code": "abc"})
    return tmp_path / "f.h5"


def test_a_file_carries_its_content_version_and_provenance(saved):
    content = hdf5.load(saved, "graph", "mine")
    assert (content["a/b"]["."][-1], content["m"].nnz, content["t"]) == (4999, 3, ["é", None])
    with h5py.File(saved) as file:
        assert file.attrs["format_version"] == 1
        assert json.loads(file.attrs["provenance"]) == {"code": "abc"}


def test_a_flipped_bit_is_noticed_or_harmless(saved):
    whole, noticed = saved.read_bytes(), 0
    for position in range(0, len(whole), 97):
        saved.write_bytes(whole[:position] + bytes([whole[position] ^ 4]) + whole[position + 1 :])
        try:
            assert np.array_equal(hdf5.load(saved, "graph", "mine")["a/b"]["."], np.arange(5000))
        except InputError:
            noticed += 1
    assert noticed > 400


def test_foreign_and_newer_files_are_refused(saved):
    for expected in (("spectrum", "mine"), ("graph", "theirs")):
        with pytest.raises(InputError, match=r"f\.h5.*Delete it"):
            hdf5.load(saved, *expected)
    with h5py.File(saved, "a") as file:
        file.attrs["format_version"] = hdf5.FORMAT_VERSION + 1
    with pytest.raises(InputError, match="newer gbflow"):
        hdf5.load(saved, "graph")
    h5py.File(saved, "w").close()
    with pytest.raises(InputError, match="not written by gbflow"):
        hdf5.load(saved, "graph")
