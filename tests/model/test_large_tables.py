"""Fits on a sample and on landmarks, with the thresholds lowered so that they are quick."""

import numpy as np
import pytest
from sklearn.datasets import make_moons

import gbflow
from gbflow import GBFClassifier, GBFRegressor, Graph, Partition
from gbflow.method.graphs import deferred
from gbflow.method.graphs.sampling import representative_rows
from gbflow.model import learners
from gbflow.model.default import graph_kernels

ROWS, SAMPLE = 12_000, 1_000


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(deferred, "DEFERRED_ABOVE", 2 * SAMPLE)
    monkeypatch.setattr(learners, "SAMPLE_ROWS", SAMPLE)


def with_a_small_class(rows=ROWS, small=12):
    """Two overlapping classes, and a separate one in the last rows. Five labels a class."""
    truth = np.r_[np.arange(rows - small) % 2, np.full(small, 2)]
    centres = np.array([[0, 0, 0, 0], [4, 0, 0, 0], [0, 12, 0, 0]])
    y = np.full(rows, -1)
    y[-small - 10 : -small + 5] = truth[-small - 10 : -small + 5]
    return centres[truth] + np.random.default_rng(0).normal(size=(rows, 4)), truth, y


def is_built(graph):
    return "adjacency" in vars(graph)


def test_a_sample_keeps_its_labels_and_every_small_cluster():
    points = np.random.default_rng(0).normal(size=(60_000, 8))
    for cluster, (size, shift) in enumerate([(30, 12), (600, 30), (30, 12)]):
        points[1000 * cluster :][:size, cluster] += shift
    keep = np.array([5000, 59_999])
    rows = representative_rows(points, 3000, keep)
    assert len(np.unique(rows)) == 3000
    assert np.isin(keep, rows).all()
    assert (rows < 30).sum() >= 20
    assert ((rows >= 2000) & (rows < 2030)).sum() >= 20


def test_a_large_fit_builds_its_graph_only_when_asked(small_limits):
    points, truth, y = with_a_small_class()
    model = GBFClassifier().fit(points, y)
    assert (model.transduction_ == truth).mean() > 0.95
    assert (model.transduction_[truth == 2] == 2).all()
    assert (model.transduction_ == 2).sum() < 30
    assert np.array_equal(model.predict(points), model.transduction_)
    assert (model.scores_.argmax(axis=1) == model.transduction_).mean() > 0.98
    assert model.class_shares_[2] < 0.01
    assert len(model.review_) == ROWS
    assert gbflow.assess(model).accuracy > 0.8
    assert model.kernel_.columns(model.graph_, [0, ROWS - 1]).shape == (ROWS, 2)
    assert not is_built(model.graph_)
    expected = Graph.from_points(model._result.model.points, k=12)
    assert (model.graph_.adjacency != expected.adjacency).nnz == 0
    assert model.graph_.recall == 1


def test_advice_on_a_large_table_names_its_own_rows(small_limits):
    points, truth, y = with_a_small_class()
    assert np.array_equal(gbflow.cross_validate(points, y, 2).nodes, np.flatnonzero(y >= 0))
    y[truth == 2] = -1
    chosen = gbflow.next_labels(points, y, 10)
    assert (y[chosen] == -1).all()
    assert 2 in truth[chosen]
    assert gbflow.next_labels(points, count=10).max() > SAMPLE


def test_a_large_regression_is_carried_over_and_saved(small_limits, tmp_path):
    points = with_a_small_class()[0]
    model = GBFRegressor().fit(points, np.where(np.arange(ROWS) % 101, np.nan, points[:, 0]))
    assert np.corrcoef(model.transduction_, points[:, 0])[0, 1] > 0.97
    model.save(tmp_path / "model.h5")
    assert np.array_equal(gbflow.load(tmp_path / "model.h5").predict(points), model.predict(points))


def test_a_prior_reaches_every_row_of_a_large_table(small_limits):
    random = np.random.default_rng(0)
    points, groups = random.normal(size=(2100, 3)), random.integers(2, size=2100)
    y = np.where(np.arange(2100) < 40, groups, -1)
    model = GBFClassifier(priors=[Partition(groups)]).fit(points, y)
    assert (model.transduction_ == groups).mean() > 0.95


def test_classify_fits_a_large_table_on_a_sample(small_limits, classify, tmp_path, monkeypatch):
    points, truth, y = with_a_small_class()
    rows = np.column_stack([points.round(3).astype(str), np.where(y < 0, "", y.astype(str))])
    np.savetxt(tmp_path / "rows.csv", rows, "%s", ",", header="a,b,c,d,kind", comments="")
    monkeypatch.delattr(deferred.DeferredGraph, "_whole")
    outcome = classify(tmp_path / "rows.csv", "--label", "kind")
    labels = np.array(outcome.labels, dtype=int)
    assert (labels == truth).mean() > 0.95
    assert (labels[truth == 2] == 2).all()
    assert len(gbflow.load(outcome.folder / "model.h5")._result.predictor.probabilities) == SAMPLE


def test_a_given_graph_is_not_rebuilt_from_the_attributes():
    embedding, truth = make_moons(4200, noise=0.05, random_state=0)
    noise = np.random.default_rng(0).normal(size=(4200, 3))
    y = np.where(np.arange(4200) < 10, truth, -1)
    graph = Graph.from_points(embedding / 100)
    given, bare = (GBFClassifier().fit(noise, y, g).transduction_ for g in (graph, graph.adjacency))
    assert np.array_equal(given, bare)
    assert (given == truth).mean() > 0.99


def test_landmarks_follow_the_number_of_neighbours_and_keep_a_small_cluster():
    points = make_moons(6000, noise=0.05, random_state=0)[0]
    points[:15] = points[:15] / 20 + 4
    for k in (5, 12):
        kernel = graph_kernels.for_points(Graph.from_points(points, k=k), points)
        assert np.diff(kernel.graph.adjacency.indptr).min() == k
        assert len(set(kernel.node_map[:15])) == 15
