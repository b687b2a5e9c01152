import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import blobs, random_graph
from scipy import sparse
from scipy.linalg import expm
from sklearn.datasets import load_iris
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from gbflow import (
    Binary,
    Diffusion,
    GBFClassifier,
    GBFlowWarning,
    GBFRegressor,
    Graph,
    InputError,
    Spline,
    spectral_cut,
)


def inapplicable(estimator):
    marks = getattr(estimator, "unlabeled", None) == -1
    return {"check_classifiers_classes": "it uses -1 as a class"} if marks else {}


@parametrize_with_checks(
    [GBFClassifier(), GBFClassifier(unlabeled=None), GBFRegressor()],
    expected_failed_checks=inapplicable,
)
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("classes", [2, 3])
def test_an_explicit_kernel_is_the_papers_method(classes):
    graph = random_graph(0, 30, 0.1)
    cut, nodes = spectral_cut(graph), np.arange(0, 30, 5)
    y = np.full(30, -1)
    y[nodes] = np.arange(6) % classes
    matrix = expm(-5 * graph.laplacian.toarray()) * np.where(cut[:, None] == cut, 1, -0.5)
    system = matrix[np.ix_(nodes, nodes)] + 1e-3 * 6 * np.eye(6)
    scores = matrix[:, nodes] @ np.linalg.solve(system, 2 * np.eye(classes)[y[nodes]] - 1)
    model = GBFClassifier(Diffusion(5) * Binary(cut, -0.5), 1e-3).fit(None, y, graph=graph)
    assert np.allclose(model.scores_, scores)
    assert np.array_equal(model.transduction_, scores.argmax(axis=1))
    assert np.array_equal(model.label_distributions_.argmax(axis=1), model.transduction_)


@pytest.mark.parametrize(
    ("y", "options", "classes"),
    [
        ([3, 7] + [-1] * 58, {}, [3, 7]),
        ([3.0, 7.0] + [np.nan] * 58, {}, [3, 7]),
        (["a", "b", -1, np.nan, ""] + [None] * 55, {}, ["a", "b"]),
        (np.array(["a", "b"] + [-1] * 58), {}, ["a", "b"]),
        (np.array(["-1", "2"] + [""] * 58), {}, ["-1", "2"]),
        (pd.Series(["a", "b"] + [None] * 58, dtype="category"), {}, ["a", "b"]),
        (pd.Series([3, 7] + [None] * 58, dtype="Int64"), {}, [3, 7]),
        ([-1, 1] + [None] * 58, {}, [-1, 1]),
        ([-1, 5] + [np.nan] * 58, {"unlabeled": None}, [-1, 5]),
        ([-1, 1] + [0] * 58, {"unlabeled": 0}, [-1, 1]),
    ],
)
def test_ways_to_mark_unlabelled_rows(y, options, classes):
    points, truth, _ = blobs()
    model = GBFClassifier(**options).fit(points, y)
    assert model.classes_.tolist() == classes
    assert model.transduction_.tolist() == [classes[code] for code in truth]


def test_too_few_classes_and_mismatched_sizes_are_named():
    points, _, y = blobs()
    cases = {"no labels": [-1] * 60, "Only one class": [1] + [-1] * 59, "y has 59": y[:-1]}
    for message, labels in cases.items():
        with pytest.raises(InputError, match=message):
            GBFClassifier().fit(points, labels)


@pytest.mark.parametrize("kernel", [None, Diffusion(3), Spline()])
def test_other_components_and_isolated_nodes_are_unreached(kernel):
    graph = nx.Graph([("a", "b"), ("c", "d")])
    graph.add_node("e")
    with pytest.warns(GBFlowWarning, match="3 of 5 nodes are unreached"):
        model = GBFClassifier(kernel).fit(None, [0, 1, -1, -1, -1], graph=graph)
    assert model.transduction_.tolist() == [0, 1, -1, -1, -1]
    assert np.array_equal(model.label_distributions_[2:], np.full((3, 2), 0.5))


@pytest.mark.parametrize("solver", ["dense", "sparse"])
@pytest.mark.parametrize("kernel", [None, Diffusion(10), Spline(0.01), Spline(1e-7)])
def test_noise_decides_nothing_on_a_long_path(kernel, solver):
    graph = Graph(sparse.eye_array(2000, k=1), solver=solver)
    model = GBFClassifier(kernel, kernel and 1e-4).fit(None, [0, *[-1] * 1998, 1], graph=graph)
    halves = np.arange(2000) // 1000
    assert np.array_equal(model.transduction_[model.reached_], halves[model.reached_])
    assert model.reached_.all() if kernel is None else model.reached_[:20].all()


def test_rows_that_are_all_the_same_draw_a_warning_and_low_confidence():
    with pytest.warns(GBFlowWarning, match="All rows of X are the same"):
        model = GBFClassifier().fit(np.ones((200, 3)), [0, 1] + [-1] * 198)
    assert np.allclose(model.label_distributions_[2:], 0.5, atol=0.05)


def test_a_tie_is_not_broken_by_rounding():
    model = GBFClassifier(Diffusion(2), 1e-3).fit(None, [0, -1, -1, -1, 1], graph=nx.path_graph(5))
    assert model.transduction_.tolist() == [0, 0, -1, 1, 1]


def test_new_rows_are_predicted_and_far_ones_doubted():
    points, truth, y = blobs()
    model = GBFClassifier().fit(points, y)
    assert np.array_equal(model.predict(points), model.transduction_)
    assert np.array_equal(model.predict(blobs(seed=1)[0]), truth)
    assert np.allclose(model.predict_proba([[1e6, 1e6, 1e6], [1e300, 0, 0]]), 0.5, atol=0.02)


@pytest.mark.parametrize("units", [1000, [1, 1e-6, 1, 254]])
def test_units_do_not_matter(units):
    points, truth = load_iris(return_X_y=True)
    y = np.where(np.arange(150) % 25 == 0, truth, -1)
    first, second = (GBFClassifier().fit(X, y) for X in (points, points * units))
    assert np.array_equal(first.transduction_, second.transduction_)


def test_a_category_weighs_the_same_as_text_and_as_indicators():
    points, _, y = blobs(gap=2)
    frame = pd.DataFrame(points, columns=list("abc")).assign(kind=list("xxyxz") * 12)
    first, second = (
        GBFClassifier().fit(X, y) for X in (frame, pd.get_dummies(frame).to_numpy(float))
    )
    assert np.allclose(first.label_distributions_, second.label_distributions_)


def test_frames_sparse_matrices_and_arrays_agree():
    points, truth, y = blobs()
    expected = GBFClassifier().fit(points, y).label_distributions_
    frame = pd.DataFrame(points, columns=list("abc"))
    for X in (frame, sparse.csr_matrix(points), frame.assign(id=range(60), same="x")):
        assert np.allclose(GBFClassifier().fit(X, y).label_distributions_, expected)
    frame.loc[5, "a"] = np.nan
    frame["colour"] = np.where(truth, "red", None)
    frame["day"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(truth * 90 + np.arange(60), "D")
    model = GBFClassifier().fit(frame, y)
    assert np.array_equal(model.transduction_, truth)
    assert np.array_equal(model.predict(frame.assign(colour="new").iloc[:10]), truth[:10])
    assert np.array_equal(model.predict(frame.iloc[[0]]), [0])


@pytest.mark.parametrize("kind", [object, str])
def test_an_array_with_text_is_read_like_a_frame(kind):
    points, truth, y = blobs()
    points[5, 0] = np.nan
    frame = pd.DataFrame(points).assign(colour=np.where(truth, "red", "blue"))
    rows = frame.to_numpy().astype(kind)
    model = GBFClassifier().fit(rows, y)
    expected = GBFClassifier().fit(frame.rename(columns=str), y).label_distributions_
    assert np.allclose(model.label_distributions_, expected)
    assert np.array_equal(model.predict(rows.tolist()), truth)


@pytest.mark.parametrize("gamma", [-1, "small", np.nan])
def test_a_bad_gamma_is_named(gamma):
    points, _, y = blobs()
    with pytest.raises(InputError, match="gamma must be"):
        GBFClassifier(gamma=gamma).fit(points, y)


def test_a_pipeline_in_a_grid_search_scores_only_known_labels():
    points, truth, _ = blobs()
    grid = {"gbfclassifier__kernel": [None, Diffusion(5)], "gbfclassifier__gamma": [1e-3, 0.1]}
    search = GridSearchCV(make_pipeline(StandardScaler(), GBFClassifier()), grid, cv=3)
    assert search.fit(points, np.where(np.arange(60) % 5 < 2, truth, -1)).best_score_ == 1


def test_regression_follows_a_spiral():
    turns = np.random.default_rng(0).uniform(1, 10, 500)
    points = turns[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    model = GBFRegressor().fit(points, np.where(np.arange(500) < 25, turns, np.nan))
    assert model.score(points, turns) > 0.95


def test_regression_with_a_kernel_matches_the_dense_formula():
    graph, y = random_graph(1), np.array([2.5, -1, 4] + [np.nan] * 11)
    matrix = np.linalg.inv(graph.laplacian.toarray() + 0.1 * np.eye(14))
    expected = matrix[:, :3] @ np.linalg.solve(matrix[:3, :3] + 0.03 * np.eye(3), y[:3])
    assert np.allclose(GBFRegressor(Spline(0.1), 0.01).fit(None, y, graph).transduction_, expected)
