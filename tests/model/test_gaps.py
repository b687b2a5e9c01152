"""A row is no surer than its evidence, and copies of a label are no evidence."""

import numpy as np
import pandas as pd
import pytest

from gbflow import GBFClassifier, assess, load, next_labels
from gbflow.method.graphs import deferred
from gbflow.model import learners


def machines(size=400, seed=0, classes=2):
    """Only the pressure tells the class."""
    random = np.random.default_rng(seed)
    truth = random.integers(classes, size=size)
    table = pd.DataFrame(
        {
            "pressure": 20 + 6 * truth + random.normal(size=size),
            "temp": random.normal(60, 5, size),
            "town": random.choice(["Ely", "Rye", "Looe"], size),
        }
    )
    return table, truth


def few(truth, each=5, start=0):
    y = np.full(len(truth), -1)
    for code in np.unique(truth):
        y[start + np.flatnonzero(truth[start:] == code)[:each]] = code
    return y


def told_by(kind, classes):
    table, truth = machines(classes=classes)
    if kind == "category":
        table["pressure"] = np.array(["low", "usual", "high"], dtype=object)[truth]
    if kind == "text":
        words = np.array(["the pump runs", "it leaks oil badly", "smoke and sparks from"])
        table["pressure"] = [f"{words[code]} at unit {row} today" for row, code in enumerate(truth)]
    return (table.drop(columns="town") if kind == "matrix" else table), truth


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("kind", ["number", "category", "text", "matrix"])
def test_rows_without_the_telling_column_are_doubted_and_marked(kind, classes, tmp_path):
    table, truth = told_by(kind, classes)
    holed = table.copy()
    holed.loc[:99, "pressure"] = None
    if kind == "matrix":
        table, holed = table.to_numpy(), holed.to_numpy()
    y = few(truth, 8, start=100)
    model = GBFClassifier().fit(holed, y)
    assert model.label_distributions_[:100].max(axis=1).mean() < 1 / classes + 0.15
    assert (model.review_[:100] == "incomplete").all()
    assert "incomplete" not in model.review_[100:]
    assert assess(model).accuracy < np.mean(model.transduction_ == truth) + 0.05

    GBFClassifier().fit(table[100:], y[100:]).save(tmp_path / "model.h5")
    with pytest.warns(UserWarning, match="100 of the new rows have gaps"):
        chances = load(tmp_path / "model.h5").predict_proba(holed[:100])
    assert chances.max(axis=1).mean() < 1 / classes + 0.15


def test_a_gap_in_a_column_that_says_nothing_costs_nothing():
    table, truth = machines()
    table.loc[:99, "temp"] = None
    model = GBFClassifier().fit(table, few(truth, 8, start=100))
    assert model.label_distributions_[:100].max(axis=1).mean() > 0.85
    assert "incomplete" not in model.review_


def test_another_column_makes_up_for_a_gap():
    table, truth = machines(classes=3)
    table["flow"] = table.pressure + np.random.default_rng(1).normal(size=len(truth))
    model = GBFClassifier().fit(table[100:], few(truth[100:]))
    assert np.mean(model.predict(table[:100].assign(pressure=np.nan)) == truth[:100]) > 0.9


@pytest.mark.parametrize("town", ["Hull", None])
def test_an_unseen_category_does_not_overrule_the_other_columns(town):
    table, truth = machines()
    model = GBFClassifier().fit(table[100:], few(truth[100:], 8))
    known, new = (model.predict_proba(X) for X in (table[:100], table[:100].assign(town=town)))
    assert np.mean(new.argmax(axis=1) == truth[:100]) > 0.95
    assert new.max(axis=1).mean() > known.max(axis=1).mean() - 0.05


def test_a_blank_that_the_labels_show_to_be_an_answer_is_no_gap():
    table, truth = machines(classes=3)
    table["pressure"] = np.array(["retired", "dismissed", None], dtype=object)[truth]
    model = GBFClassifier().fit(table, few(truth))
    assert np.mean(model.transduction_ == truth) > 0.97
    assert "incomplete" not in model.review_


def test_a_wholly_blank_row_gets_the_classes_shares_and_is_not_asked_about():
    table, truth = machines()
    table.loc[:29] = None
    y = few(truth, start=30)
    model = GBFClassifier().fit(table, y)
    assert model.label_distributions_[:30] == pytest.approx(0.5, abs=0.1)
    assert (model.review_[:30] == "incomplete").all()
    assert next_labels(table, y, 5).min() >= 30


def test_gaps_are_allowed_for_outside_a_large_tables_sample(monkeypatch):
    monkeypatch.setattr(deferred, "DEFERRED_ABOVE", 500)
    monkeypatch.setattr(learners, "SAMPLE_ROWS", 400)
    table, truth = machines(1200, classes=3)
    table.loc[:299, "pressure"] = None
    model = GBFClassifier().fit(table, few(truth, 8, start=300))
    assert not model._result.sample.is_whole
    assert model.label_distributions_[:300].max(axis=1).mean() < 0.5
    assert (model.review_[:300] == "incomplete").all()


def test_links_are_evidence_for_a_node_without_attributes():
    table, truth = machines(200)
    random = np.random.default_rng(0)
    links = np.triu((truth[:, None] == truth) & (random.random((200, 200)) < 0.1), 1)
    links[0] = False
    table.loc[:19] = None
    model = GBFClassifier().fit(table, few(truth, start=20), (links | links.T).astype(float))
    assert (model.transduction_[1:20] == truth[1:20]).all()
    assert np.flatnonzero(model.review_ == "incomplete").tolist() == [0]


def test_labels_given_twice_change_neither_the_estimate_nor_what_is_familiar():
    random = np.random.default_rng(0)
    truth = random.integers(2, size=300)
    X, y = random.normal(size=(300, 12)) + 0.4 * truth[:, None], few(truth, 8)
    once = GBFClassifier().fit(X, y)
    twice = GBFClassifier().fit(np.vstack([X, X[y >= 0]]), np.append(y, y[y >= 0]))
    assert assess(twice).accuracy == pytest.approx(assess(once).accuracy, abs=0.05)
    assert (twice.review_ == "unfamiliar").sum() <= (once.review_ == "unfamiliar").sum() + 5


def test_new_rows_far_from_every_label_are_pointed_out():
    table, truth = machines()
    model = GBFClassifier().fit(table[100:], few(truth[100:], 8))
    table.loc[:4, "pressure"] = 500
    with pytest.warns(UserWarning) as said:
        model.predict(table[:100])
    assert any("5 of the new rows are unlike" in str(warning.message) for warning in said)


@pytest.mark.parametrize("gaps", [0, 10])
def test_among_whole_numbers_a_filled_gap_does_not_pass_for_a_complete_row(gaps):
    random = np.random.default_rng(0)
    truth, X = random.integers(2, size=401), random.integers(2, size=(401, 3)).astype(float)
    X[:, 0] += 3 * truth
    X[:gaps, 0] = np.nan
    model = GBFClassifier().fit(X, few(truth, 15, start=gaps))
    X[:, 0] = np.nan
    assert model.predict_proba(X).max(axis=1).mean() < 0.65


def test_a_common_blank_category_places_a_new_row_as_it_places_a_fitted_one(tmp_path):
    random = np.random.default_rng(0)
    levels = np.array(["a", "b", "c", None], dtype=object)
    table = pd.DataFrame(random.choice(levels, (600, 6))).add_prefix("q")
    table["age"] = random.normal(40, 10, 600)
    y = few(random.integers(2, size=600), 3)
    (model := GBFClassifier().fit(table, y)).save(tmp_path / "model.h5")
    nearly = table.assign(age=table.age + 0.01)
    is_same = load(tmp_path / "model.h5").predict(nearly) == model.transduction_
    assert is_same[y < 0].mean() > 0.95
