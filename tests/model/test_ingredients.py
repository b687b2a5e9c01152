"""For each part of the default model, a problem that it solves and that is lost without it."""

import numpy as np
import pandas as pd
import pytest
from problems import accuracy, block_model, clusters, few
from sklearn.datasets import make_moons

from gbflow import Auto, GBFClassifier, GBFlowWarning, InputError
from gbflow.model.default.ingredients import FOREST, INGREDIENTS


def moons():
    return *make_moons(400, noise=0.05, random_state=0), {"per_class": 1}


def overlapping_clouds():
    return *clusters([150, 150], 2.5, columns=40), {"per_class": 10}


def one_telling_column():
    truth = np.arange(300) % 2
    points = np.random.default_rng(0).random((300, 60))
    points[:, 0] = (points[:, 0] + truth) / 2
    return points, truth, {"per_class": 10}


def core_and_halo():
    truth = np.arange(400) % 2
    spread = np.where(truth, 2.0, 1.0)[:, None]
    return np.random.default_rng(0).normal(size=(400, 20)) * spread, truth, {"per_class": 5}


def telling_number_beside_an_idle_vector():
    points, truth = clusters([200, 200], 0, columns=40)
    number = 4 * truth + np.random.default_rng(1).normal(size=400)
    return pd.DataFrame({"vector": list(points), "number": number}), truth, {"per_class": 15}


def faint_links_and_attributes():
    points, truth = clusters([200] * 3, 2.5, columns=16)
    return points, truth, {"graph": block_model(truth, 0.02, 0.007), "per_class": 5}


def clear_clouds():
    return *clusters([200] * 3, 4, columns=30), {"per_class": 2}


def unequal_clouds():
    return *clusters([570, 30], 4), {"per_class": 3}


# The part, the problem, the settings that both fits share, and the accuracy that needs the part.
CASES = {
    "graph": (moons, {}, 0.97),
    "attributes": (overlapping_clouds, {"without": (FOREST,), "rounds": 0}, 0.67),
    FOREST: (one_telling_column, {}, 0.8),
    "density": (core_and_halo, {}, 0.7),
    "embedding": (telling_number_beside_an_idle_vector, {}, 0.9),
    "rounds": (clear_clouds, {}, 0.8),
    "balance": (unequal_clouds, {}, 0.98),
}


def test_every_ingredient_has_a_case():
    assert INGREDIENTS.keys() <= CASES.keys()


@pytest.mark.parametrize("part", CASES)
def test_the_problem_is_solved_with_the_part_and_not_without(part):
    problem, shared, needed = CASES[part]
    X, truth, options = problem()
    removal = (
        {"without": (*shared.get("without", ()), part)}
        if part in (*INGREDIENTS, FOREST)
        else {part: 0}
    )
    whole, lacking = (
        accuracy(GBFClassifier(Auto(**settings)), X, truth, **options)
        for settings in (shared, shared | removal)
    )
    assert lacking < needed < whole


@pytest.mark.parametrize(("between", "skipped"), [(0.0005, True), (0.006, False)])
def test_a_large_graph_is_refined_only_if_its_votes_say_something(between, skipped, monkeypatch):
    monkeypatch.setattr("gbflow.model.default.refining.COSTLY_FROM", 100)
    truth = np.arange(900) % 3
    links, y = block_model(truth, 0.03, between), few(truth)
    whole, bare = (GBFClassifier(Auto(rounds=r)).fit(None, y, links).scores_ for r in (3, 0))
    assert np.array_equal(whole, bare) == skipped


def test_a_networks_attributes_are_smoothed_over_it():
    X, truth, options = faint_links_and_attributes()
    smoothed, raw = (Auto({"attributes": 1}, rounds=0, links=use) for use in ("smooth", "ignored"))
    scores = [accuracy(GBFClassifier(recipe), X, truth, **options) for recipe in (smoothed, raw)]
    assert scores[0] > scores[1] + 0.03


def test_ten_labels_find_a_lone_telling_column():
    X, truth, _ = one_telling_column()
    whole, lacking = (
        accuracy(GBFClassifier(Auto(without=names)), X, truth, per_class=5)
        for names in ((), (FOREST,))
    )
    assert whole > lacking + 0.05


def test_a_recipe_with_a_forest_gives_the_same_labels_again():
    X, truth, _ = one_telling_column()
    first = GBFClassifier().fit(X, y := few(truth, 15))
    again = GBFClassifier(first.recipe_).fit(X, y)
    assert first.recipe_.weights[FOREST] > 0.4
    assert np.array_equal(first.label_distributions_, again.label_distributions_)
    with pytest.raises(InputError, match="needs a kernel"):
        GBFClassifier(Auto({FOREST: 1})).fit(X, y)


@pytest.mark.parametrize("retired", ["relevant", "context"])
def test_a_recipe_with_a_retired_ingredient_runs_with_a_warning(retired):
    X, truth, _ = clear_clouds()
    with pytest.warns(GBFlowWarning, match="labels may now differ"):
        model = GBFClassifier(Auto({"graph": 0.5, retired: 0.5})).fit(X, few(truth))
    assert model.recipe_.weights == {"graph": 0.5, "attributes": 0.5}
    assert GBFClassifier(Auto(without=(retired,))).fit(X, few(truth)).reached_.all()
