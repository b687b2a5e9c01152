"""A network's links are used as far as they help."""

import numpy as np
import pytest
from problems import accuracy, block_model, clusters, few

from gbflow import Auto, Diffusion, GBFClassifier, GBFRegressor, Graph, InputError
from gbflow.model.neighbourhoods import neighbours_mean

TRUTH = np.repeat(np.arange(3), 150)
ALIKE, UNLIKE = block_model(TRUTH, 0.02, 0.006), block_model(TRUTH, 0, 0.04)
COMMUNITIES, RANDOM = block_model(TRUTH, 0.06, 0.003), block_model(TRUTH, 0.015, 0.015)


def attributes(gap):
    return None if gap is None else clusters([150] * 3, gap, columns=12)[0]


@pytest.mark.parametrize(
    ("use", "links", "gap", "needed"),
    [
        ("smooth", ALIKE, 3.5, 0.9),
        ("alone", COMMUNITIES, 0, 0.97),
        ("ignored", RANDOM, 4, 0.92),
        ("neighbours", UNLIKE, 2, 0.85),
        ("two_steps", UNLIKE, None, 0.85),
        ("two_steps", UNLIKE, 0, 0.85),
    ],
)
def test_the_fitting_use_is_chosen_told_and_repeatable(use, links, gap, needed):
    X, y = attributes(gap), few(TRUTH, 8)
    model = GBFClassifier().fit(X, y, links)
    assert model.recipe_.links == use
    assert (model.transduction_ == TRUTH).mean() > needed
    assert len(model._result.solution.notes) == 1
    again = GBFClassifier(model.recipe_).fit(X, y, links)
    assert np.array_equal(again.label_distributions_, model.label_distributions_)
    assert model.kernel_.columns(model.graph_, [0]).shape == (len(y), 1)


@pytest.mark.parametrize("links", [RANDOM, UNLIKE, block_model(np.arange(450) % 3, 0.06, 0.003)])
def test_giving_the_links_costs_next_to_nothing(links):
    X = attributes(3.5)
    without = accuracy(GBFClassifier(), X, TRUTH, 5)
    assert accuracy(GBFClassifier(), X, TRUTH, 5, graph=links) > without - 0.02


def test_a_class_that_only_the_neighbours_show():
    """Each cell of a grid counts the mines around it, which says nothing of its own."""
    import networkx as nx

    grid = nx.to_scipy_sparse_array(nx.strong_product(nx.path_graph(40), nx.path_graph(40)))
    mines = (np.random.default_rng(0).random(1600) < 0.2).astype(int)
    model = GBFClassifier()
    assert accuracy(model, np.eye(9)[grid @ mines], mines, 20, trials=3, graph=grid) > 0.75
    assert "neighbours" in model.recipe_.links


def test_neighbours_say_nothing_when_the_links_are_random():
    space = attributes(4) - attributes(4).mean(axis=0)
    assert neighbours_mean(Graph(RANDOM), space) is None
    assert neighbours_mean(Graph(UNLIKE), space).shape[1] == 2  # three classes span a plane


def test_a_prior_stays_on_the_given_graph_when_the_links_are_ignored():
    model = GBFClassifier(
        Auto({"walk": 1}, links="ignored", rounds=0), priors={"walk": Diffusion(9)}
    )
    assert accuracy(model, attributes(0), TRUTH, 5, trials=1, graph=COMMUNITIES) > 0.9


def test_regression_ignores_useless_links_too():
    X = attributes(4)
    values = np.where(np.arange(450) % 10 == 0, X[:, 0], np.nan)
    model = GBFRegressor().fit(X, values, RANDOM)
    assert np.corrcoef(model.transduction_, X[:, 0])[0, 1] > 0.85


def test_a_use_that_cannot_be_is_refused():
    with pytest.raises(InputError, match="Did you mean 'ignored'"):
        Auto(links="ignore")
    with pytest.raises(InputError, match="needs attributes"):
        GBFClassifier(Auto(links="ignored")).fit(None, few(TRUTH), ALIKE)


@pytest.mark.parametrize("size", [4, 6, 60])
def test_two_labels_never_make_a_path_alternate(size):
    y = [0, *[-1] * (size - 2), 1]
    labels = GBFClassifier().fit(None, y, np.eye(size, k=1)).transduction_
    assert labels.tolist() == [0] * (size // 2) + [1] * (size // 2)


def test_labels_on_one_side_of_a_two_sided_network_reach_the_other():
    sides = np.arange(450) % 2
    links = block_model(TRUTH, 0.1, 0.045) * (sides[:, None] != sides)
    y = np.where(sides == 0, few(TRUTH, 20), -1)
    assert GBFClassifier().fit(None, y, links).reached_.all()
