"""model.save and gbflow.load, and what a model says of new rows."""

import pickle
import shutil
import warnings
from dataclasses import replace

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, blobs
from sklearn.datasets import load_digits
from sklearn.exceptions import NotFittedError

import gbflow
from gbflow import GBFClassifier, GBFlowWarning, GBFRegressor, InputError
from gbflow.method.graphs import index
from gbflow.method.graphs.interpolation import Interpolation
from gbflow.model.predictor.extension import Extension
from gbflow.model.predictor.file import read_model
from gbflow.model.solution import Predictions

SAMPLE = ROOT / "tests/formats/model-1"


def reloaded(model, folder):
    model.save(folder / "model.h5")
    return gbflow.load(folder / "model.h5")


def mixed_frame(seed=0):
    points, truth, y = blobs(80, seed=seed)
    frame = pd.DataFrame(points, columns=list("abc"))
    frame["colour"] = np.where(truth, "red", "blue")
    frame["day"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(truth * 90 + np.arange(80) % 9, "D")
    frame.loc[5, "a"] = np.nan
    return frame, truth, y


@pytest.mark.parametrize("names", [[3, 7], ["low", "high"], [False, True], [1.0, 2.0]])
def test_a_loaded_model_answers_as_the_saved_one(tmp_path, names):
    frame, _, y = mixed_frame()
    model = GBFClassifier().fit(frame, [names[code] if code >= 0 else None for code in y])
    loaded, (new, truth, _) = reloaded(model, tmp_path), mixed_frame(seed=1)
    new = new[new.columns[::-1]].assign(other=1)
    assert np.array_equal(loaded.predict_proba(new), model.predict_proba(new))
    assert loaded.predict(new).tolist() == [names[code] for code in truth]
    assert loaded.score(new, [names[code] for code in truth]) == 1
    assert np.array_equal(loaded.transduction_, model.transduction_)
    assert loaded.feature_names_in_.tolist() == list(frame)
    assert (loaded.recipe_, gbflow.assess(loaded)) == (model.recipe_, gbflow.assess(model))
    again = reloaded(pickle.loads(pickle.dumps(loaded)), tmp_path)
    assert np.array_equal(again.predict_proba(new), model.predict_proba(new))


def test_a_regression_is_saved_too(tmp_path):
    points, truth, y = blobs()
    model = GBFRegressor().fit(points, np.where(y < 0, np.nan, 10.0 * truth))
    assert np.array_equal(reloaded(model, tmp_path).predict(points + 1), model.predict(points + 1))
    with pytest.raises(NotFittedError):
        GBFRegressor().save(tmp_path / "unfitted.h5")


@pytest.mark.parametrize("name", ["table", "network"])
def test_a_model_of_format_1_still_gives_its_answers(name):
    rows = pd.read_csv(SAMPLE / f"{name}.csv")
    graph = nx.read_edgelist(SAMPLE / "edges.txt") if name == "network" else None
    found = gbflow.load(SAMPLE / f"{name}.h5").predict_proba(rows.set_index("id"), graph)
    assert np.allclose(found[:, 0], rows["expected"], atol=1e-4)


def test_a_file_that_is_no_whole_model_is_refused(tmp_path):
    good, path = SAMPLE / "table.h5", tmp_path / "model.h5"
    content, saved = good.read_bytes(), read_model(good)
    flipped = bytearray(content)
    flipped[content.index(saved.classifier.probabilities.tobytes()[:64])] ^= 1
    fewer = replace(saved.classifier, probabilities=saved.classifier.probabilities[1:])
    for bad, message in [
        (content[: len(content) // 2], "damaged"),
        (flipped, "damaged"),
        (pickle.dumps(GBFClassifier()), "not written by gbflow"),
        ((ROOT / "tests/formats/1/graph.h5").read_bytes(), "not a gbflow model"),
        (replace(saved, classifier=fewer).to_bytes(), "do not fit together"),
        (replace(saved, classifier=None).to_bytes(), "holds no model"),
    ]:
        path.write_bytes(bad)
        with pytest.raises(InputError, match=message):
            gbflow.load(path)
    with pytest.raises(InputError, match=r"Did you mean .*model\.h5"):
        gbflow.load(tmp_path)
    with h5py.File(shutil.copy(good, path), "r+") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(InputError, match="newer gbflow"):
        gbflow.load(path)


def idle_columns():
    truth = np.arange(1500) % 3
    points = np.random.default_rng(0).normal(size=(1500, 30))
    points[:, 0] += 5 * truth
    return points, truth


@pytest.mark.parametrize("data", [lambda: load_digits(return_X_y=True), idle_columns])
def test_new_rows_are_as_accurate_as_fitted_ones(data):
    points, truth = data()
    order = np.random.default_rng(0).permutation(len(truth))
    old, new = order[:900], order[900:]
    model = GBFClassifier().fit(points[old], np.where(np.arange(900) < 60, truth[old], -1))
    fitted = (model.transduction_ == truth[old])[60:].mean()
    with warnings.catch_warnings(action="error"):
        assert model.score(points[new], truth[new]) > fitted - 0.02


def test_a_class_of_outliers_is_not_lost_to_their_ordinary_neighbours():
    truth = (np.arange(1200) % 4 == 0).astype(int)
    points = np.random.default_rng(0).normal(size=(1200, 20)) * (1 + truth[:, None])
    fitted = np.where(np.eye(2)[truth[:600]], 0.9, 0.1)
    known = Predictions(truth[:600], fitted, np.ones(600))
    found = Extension.fit(points[:600], fitted)(points[600:], known)[0].labels
    assert found[truth[600:] == 1].mean() > 0.9
    assert found[truth[600:] == 0].mean() < 0.05


def test_a_rows_answer_does_not_depend_on_its_batch(monkeypatch):
    monkeypatch.setattr(index, "ONE_CELL_UP_TO", 100)
    random = np.random.default_rng(0)
    points, queries = random.integers(3, size=(2, 3000, 12)) / 7  # with many ties
    values = random.random((3000, 2))
    interpolation = Interpolation.fit(points, values)
    together = interpolation(queries, values).values[0]
    alone = [interpolation(queries[[row]], values).values[0][0] for row in range(100)]
    assert np.array_equal(together[:100], alone)


def test_interpolation_is_exact_at_fitted_rows_and_averages_their_copies():
    points, values = np.array([[0.0], [0], [1], [3]]), np.array([[2.0], [4], [10], [20]])
    found = Interpolation.fit(points, values)(np.array([[0.0], [3], [2]]), values).values[0]
    assert np.allclose(found[:, 0], [3, 20, (3 / 16 + 10 + 20) / (1 / 16 + 1 + 1)])


@pytest.mark.parametrize(
    ("change", "sign"),
    [
        (lambda new: new.assign(b=new.b + 6), "'b'.* shifted"),
        (lambda new: new.assign(c=np.nan), "'c'.* shifted"),
        (lambda new: new.assign(a=new.a.to_numpy()[::-1]), "far from every fitted row"),
    ],
)
def test_drift_is_told_and_chance_is_not(change, sign):
    points, _, y = blobs(400)
    model = GBFClassifier().fit(pd.DataFrame(points, columns=list("abc")), y)
    new = pd.DataFrame(blobs(300, seed=1)[0], columns=list("abc"))
    with warnings.catch_warnings(action="error"):
        for size in (1, 25, 300):
            model.predict(new[:size])
    with pytest.warns(GBFlowWarning, match=f"drifted.*{sign}"):
        model.predict(change(new))


@pytest.mark.parametrize("attributes", [True, False])
@pytest.mark.parametrize("alike", [True, False])
def test_new_nodes_follow_their_links_whether_or_not_those_join_like_nodes(alike, attributes):
    near, far = (0.08, 0.004) if alike else (0.004, 0.08)
    graph = nx.stochastic_block_model([150, 150], [[near, far], [far, near]], seed=0)
    truth, order = np.arange(300) // 150, np.random.default_rng(0).permutation(300)
    adjacency, truth = nx.to_scipy_sparse_array(graph, nodelist=order), truth[order]
    points = np.random.default_rng(1).normal(size=(300, 2)) + truth[:, None]
    y = np.where(np.arange(200) < 40, truth[:200], -1)
    old, new = (points[:200], points[200:]) if attributes else (None, None)
    model = GBFClassifier().fit(old, y, adjacency[:200, :200])
    fitted = (model.transduction_ == truth[:200])[40:].mean()
    assert fitted > 0.9
    assert (model.predict(new, adjacency) == truth[200:]).mean() > fitted - 0.03


def test_new_nodes_are_found_by_name_and_reached_through_each_other(tmp_path):
    graph = nx.karate_club_graph()
    model = reloaded(GBFClassifier().fit(None, {0: "Hi", 33: "Officer"}, graph), tmp_path)
    later = nx.Graph([("far", "near"), ("near", 32), ("friend", 4), ("lost", "alone")])
    assert model.predict(None, later)[:3].tolist() == ["Officer", "Officer", "Hi"]
    assert np.array_equal(model.predict_proba(None, later)[3:], np.full((2, 2), 0.5))
    with pytest.raises(InputError, match="must join new nodes"):
        model.predict(None, graph)


def test_attributes_that_do_not_carry_the_labels_draw_a_warning():
    graph = nx.stochastic_block_model([60, 60], [[0.3, 0.005], [0.005, 0.3]], seed=0)
    noise = np.random.default_rng(0).normal(size=(130, 2))
    model = GBFClassifier().fit(noise[:120], {0: 0, 1: 0, 2: 0, 60: 1, 61: 1, 62: 1}, graph)
    with pytest.warns(GBFlowWarning, match="attributes alone.*edges"):
        model.predict(noise[120:])


def test_a_model_of_a_few_short_texts_is_small(tmp_path):
    table, sizes = pd.read_csv(ROOT / "data/tickets_truth.csv"), []
    table["text"] = pd.read_csv(ROOT / "data/tickets.csv")["message"]
    for rows in (table[::6], table):
        GBFClassifier().fit(rows[["text"]], rows["topic"]).save(tmp_path / "model.h5")
        sizes.append((tmp_path / "model.h5").stat().st_size)
    assert 2.5 * sizes[0] < sizes[1] < 1e6
