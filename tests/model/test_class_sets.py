"""Several classes a row, in Python."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import f1_score

from gbflow import Diffusion, GBFClassifier, assess, cross_validate, load, next_labels
from gbflow.data.label_sets import coded, joined, marks_of, members
from gbflow.errors import InputError
from gbflow.method.graphs import deferred
from gbflow.method.rls import System
from gbflow.model import learners
from gbflow.model.trust.decision import Decision


def problem(size=400, labels=60, seed=0):
    """Each of three classes raises two columns of its own."""
    random = np.random.default_rng(seed)
    truth = (random.random((size, 3)) < [0.5, 0.3, 0.2]).astype(int)
    X = random.normal(size=(size, 6)) + 4 * np.repeat(truth, 2, axis=1)
    return X, truth, np.where(np.arange(size)[:, None] < labels, truth, -1)


def test_outputs_with_their_own_labels_match_a_solve_for_each():
    random = np.random.default_rng(0)
    factor, targets = random.normal(size=(12, 20)), random.normal(size=(12, 4))
    gram, known = factor @ factor.T, random.random((12, 4)) < [1, 0.7, 0.7, 0.3]
    coefficients, held_out = System(gram, 0.1).partly(targets, known)

    def solved(rows, output):
        own = gram[np.ix_(rows, rows)] + 1.2 * np.eye(len(rows))
        return gram[:, rows] @ np.linalg.solve(own, targets[rows, output])

    for output in range(4):
        rows = np.flatnonzero(known[:, output])
        assert gram @ coefficients[:, output] == pytest.approx(solved(rows, output))
        alone = [solved(rows[rows != row], output)[row] for row in range(12)]
        assert held_out[:, output] == pytest.approx(alone)


@pytest.mark.parametrize("names", [[], ["b", "A"], ["Food, drink", "a;b", '["x"]', "C#"], ["[1]"]])
def test_a_set_survives_being_written_as_one_label(names):
    assert sorted(members(joined(names))) == sorted(names)
    labels, codes = coded([*names, "z"], marks_of([joined(names), ""], [*names, "z"]) - [[0], [1]])
    assert (labels, codes.tolist()) == ([joined(names)], [0, -1])


@pytest.mark.parametrize("kernel", [None, Diffusion(t=5)])
def test_a_matrix_gives_matrices_and_a_true_estimate(kernel):
    X, truth, y = problem()
    model = GBFClassifier(kernel).fit(X, y)
    right = (model.transduction_ == truth).all(axis=1)
    assert right[:60].all() or kernel
    assert right[60:].mean() > 0.85
    low, high = assess(model).interval
    assert low < right[60:].mean() <= high
    assert model.classes_.tolist() == [0, 1, 2]
    assert model.label_distributions_.shape == truth.shape
    assert model.class_shares_ == pytest.approx(truth.mean(axis=0), abs=0.04)


def test_a_saved_model_labels_new_rows_and_its_own(tmp_path):
    X, truth, y = problem(600)
    model = GBFClassifier().fit(X[:400], pd.DataFrame(y[:400], columns=["a", "b", "c"]))
    model.save(tmp_path / "model.h5")
    saved = load(tmp_path / "model.h5")
    assert saved.classes_.tolist() == ["a", "b", "c"]
    assert np.array_equal(saved.predict(X[:400]), model.transduction_)
    assert np.array_equal(saved.transduction_, model.transduction_)
    assert np.array_equal(saved.predict_proba(X[400:]), model.predict_proba(X[400:]))
    shuffled = pd.DataFrame(truth[400:], columns=["a", "b", "c"])[["c", "a", "b"]]
    assert saved.score(X[400:], shuffled) > 0.85
    X[400:, :2] = np.nan
    assert saved.predict_proba(X[400:])[:, 0].mean() == pytest.approx(0.5, abs=0.15)
    assert saved.predict_proba(X[400:])[:, 0].std() < 0.3


def test_an_unknown_mark_is_predicted_and_is_not_taken_for_a_no():
    X, truth, y = problem()
    y[:40, 1] = -1
    model = GBFClassifier().fit(X, y)
    assert f1_score(truth[60:, 1], model.transduction_[60:, 1]) > 0.85
    assert f1_score(truth[:40, 1], model.transduction_[:40, 1]) > 0.8
    assert np.array_equal(model.transduction_[:40, [0, 2]], truth[:40, [0, 2]])


def ratings(size):
    """Whole numbers, so rows repeat. The first tells the first class, and none the second."""
    random = np.random.default_rng(0)
    truth, X = random.integers(2, size=(size, 2)), random.integers(2, size=(size, 3)).astype(float)
    X[:, 0] += 3 * truth[:, 0]
    return X, np.where(np.arange(size)[:, None] < 40, truth, -1)


def test_a_label_does_not_speak_for_all_rows_with_the_same_attributes():
    X, y = ratings(400)
    assert np.ptp(GBFClassifier().fit(X, y).predict_proba(X[100:])[:, 1]) < 0.8


def test_a_filled_gap_does_not_pass_for_a_complete_row():
    X, y = ratings(401)
    model = GBFClassifier().fit(X, y)
    X[:, 0] = np.nan
    assert model.predict_proba(X)[:, 0] == pytest.approx(0.5, abs=0.25)


def test_tied_rows_stay_together_at_the_cut_nearest_the_expected_count():
    chances = np.array([0.9] * 4 + [0.2] * 50 + [0.01] * 46)[:, None]
    assert Decision.fit(chances, np.array([[1], [0]])).marks(chances).sum() == 4


def test_a_matrix_may_be_sparse():
    X, truth, _ = problem()
    assert np.array_equal(GBFClassifier().fit(X, sparse.csr_array(truth)).transduction_, truth)


def test_a_large_table_is_labelled_beyond_its_sample(monkeypatch):
    monkeypatch.setattr(deferred, "DEFERRED_ABOVE", 500)
    monkeypatch.setattr(learners, "SAMPLE_ROWS", 400)
    X, truth, y = problem(1200)
    model = GBFClassifier().fit(X, y)
    assert not model._result.sample.is_whole
    assert (model.transduction_ == truth).all(axis=1).mean() > 0.85


def test_links_alone_carry_each_class_to_old_and_new_nodes():
    random, groups = np.random.default_rng(0), np.arange(203) % 4
    truth = np.array([[0, 0], [1, 0], [0, 1], [1, 1]])[groups]
    links = np.triu(random.random((203, 203)) < np.where(groups[:, None] == groups, 0.3, 0.005), 1)
    links = (links | links.T).astype(float)
    links[202] = links[:, 202] = 0
    y = np.where(np.arange(190)[:, None] < 24, truth[:190], -1)
    model = GBFClassifier().fit(None, y, links[:190, :190])
    assert (model.transduction_ == truth[:190]).mean() > 0.97
    assert model.predict(None, links).tolist() == [*truth[190:202].tolist(), [-1, -1]]


def test_the_functions_take_a_matrix():
    X, truth, y = problem()
    assert next_labels(X, y, 5).min() >= 60
    assert truth[next_labels(X, y, 10, find=2), 2].all()
    assert cross_validate(X, y, 4).accuracy > 0.7


@pytest.mark.parametrize(
    ("y", "words"),
    [
        (np.full((6, 2), 2), "row 0, column 0"),
        ([["a", "b"], ["a"]] * 3, "MultiLabelBinarizer"),
        (np.ones((6, 2)), "same classes"),
        (np.full((6, 2), -1), "no labels"),
    ],
)
def test_a_bad_matrix_is_named(y, words):
    with pytest.raises(InputError, match=words):
        GBFClassifier().fit(np.arange(12.0).reshape(6, 2), y)
