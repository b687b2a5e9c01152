import networkx as nx
import numpy as np
import pytest
from conftest import blobs, random_graph
from problems import accuracy, few
from sklearn.datasets import load_digits, load_wine, make_moons
from sklearn.semi_supervised import LabelSpreading
from threadpoolctl import threadpool_limits

from gbflow import (
    Auto,
    Diffusion,
    FeatureGraph,
    GBFClassifier,
    GBFlowWarning,
    InputError,
    Partition,
    cross_validate,
    next_labels,
    theory,
)
from gbflow.method.rls import System, log_evidence
from gbflow.model.default import graph_kernels
from gbflow.model.fit import fit
from gbflow.model.learners import Model
from gbflow.model.targets import Classes

WINE, CULTIVAR = load_wine(return_X_y=True)


def communities():
    return nx.planted_partition_graph(3, 100, 0.1, 0.01, seed=0), np.arange(300) // 100


def test_it_beats_label_spreading_on_wine():
    standard = (WINE - WINE.mean(axis=0)) / WINE.std(axis=0)
    rival = accuracy(
        LabelSpreading("knn", n_neighbors=10, alpha=0.9, max_iter=999), standard, CULTIVAR
    )
    assert accuracy(GBFClassifier(), WINE, CULTIVAR) > rival + 0.03


def test_it_follows_two_moons_from_one_label_each():
    assert accuracy(GBFClassifier(), *make_moons(400, noise=0.05, random_state=0), 1) > 0.97


def test_it_finds_communities_with_no_attributes_or_useless_ones():
    network, truth = communities()
    for X in (None, np.random.default_rng(0).normal(size=(300, 8))):
        assert accuracy(GBFClassifier(), X, truth, graph=network) > 0.95


def test_it_goes_by_the_attributes_when_the_graph_is_useless():
    points, truth, _ = blobs(200, gap=4)
    assert (
        accuracy(GBFClassifier(), points, truth, 5, graph=nx.gnm_random_graph(200, 800, 0)) > 0.95
    )


def test_a_useless_prior_costs_little_and_a_good_one_helps():
    points, truth, _ = blobs(200, gap=1)
    coin = np.random.default_rng(1).integers(2, size=200)
    plain = accuracy(GBFClassifier(), points, truth, 5)
    assert accuracy(GBFClassifier(priors=[Partition(coin)]), points, truth, 5) > plain - 0.01
    assert accuracy(GBFClassifier(priors=[Partition(truth)]), points, truth, 5) > plain + 0.1


def test_the_printed_recipe_gives_the_same_model():
    model = GBFClassifier().fit(WINE, few(CULTIVAR))
    again = GBFClassifier(eval(repr(model.recipe_), {"Auto": Auto})).fit(WINE, few(CULTIVAR))
    assert np.array_equal(again.label_distributions_, model.label_distributions_)
    with pytest.raises(InputError, match="Did you mean 'graph'"):
        GBFClassifier(Auto({"grahp": 1})).fit(WINE, few(CULTIVAR))


@pytest.mark.usefixtures("threaded_blas")
def test_the_threads_of_blas_change_no_digit():
    images, digit = (part[:500] for part in load_digits(return_X_y=True))
    threaded = GBFClassifier().fit(images, few(digit))
    with threadpool_limits(1, "blas"):
        alone = GBFClassifier().fit(images, few(digit))
    assert np.array_equal(threaded.scores_, alone.scores_)


def test_a_wide_large_table_takes_its_kernel_from_landmarks():
    points, truth = make_moons(6000, noise=0.05, random_state=0)
    model = GBFClassifier().fit(points, few(truth))
    assert (model.transduction_ == truth).mean() > 0.99
    assert isinstance(
        graph_kernels.for_points(model.graph_, model._result.model.points), FeatureGraph
    )


def test_surplus_labels_are_sampled_with_a_warning_and_all_kept(monkeypatch):
    monkeypatch.setattr("gbflow.model.default.model.MOST_CENTRES", 30)
    with pytest.warns(GBFlowWarning, match="a random 30"):
        assert np.array_equal(GBFClassifier().fit(WINE, CULTIVAR).transduction_, CULTIVAR)


def test_confidence_is_higher_where_the_label_is_right():
    points, truth, _ = blobs(600, gap=1.5)
    model = GBFClassifier().fit(points, few(truth, 10))
    confidence, right = model.label_distributions_.max(axis=1), model.transduction_ == truth
    assert right[confidence > np.median(confidence)].mean() > right.mean() + 0.05
    assert confidence.mean() == pytest.approx(right.mean(), abs=0.12)


def test_the_evidence_is_the_gaussian_log_density_at_its_best_amplitude():
    from scipy.stats import multivariate_normal

    gram = Diffusion(1).columns(random_graph(0), range(14))
    y, noises = np.random.default_rng(0).normal(size=14), np.array([0.01, 0.3])
    covariances = [gram + noise * np.eye(14) for noise in noises]
    best = [
        multivariate_normal(cov=c * (y @ np.linalg.solve(c, y)) / 14).logpdf(y) for c in covariances
    ]
    assert np.diff(log_evidence(gram, y[:, None], noises, 1)) == pytest.approx(np.diff(best))


def test_closed_form_leave_one_out_matches_refitting():
    gram, y = Diffusion(1).columns(random_graph(0), range(14)), np.linspace(-1, 1, 14)[:, None]
    others = np.arange(1, 14)
    system = gram[np.ix_(others, others)] + 0.14 * np.eye(13)
    expected = gram[0, others] @ np.linalg.solve(system, y[others])
    assert System(gram, 0.01).leave_one_out(y)[0] == pytest.approx(expected)


@pytest.mark.parametrize("folds", [None, 4])
def test_validation_scores_known_labels_only_and_flags_a_wrong_one(folds):
    points, truth, _ = blobs()
    y = np.array(["a", "b"], dtype=object)[truth]
    y[12:], y[4] = None, "b"
    result = cross_validate(points, y, folds)
    assert result.nodes.tolist() == list(range(12))
    assert result.contradicted.tolist() == [4]
    assert result.accuracy == pytest.approx(11 / 12)
    assert result.interval == pytest.approx((0.646, 0.985), abs=1e-3)


def test_a_first_batch_covers_every_cluster():
    centres = np.repeat(20 * np.eye(5), 40, axis=0)
    points = centres + np.random.default_rng(0).normal(size=centres.shape)
    assert sorted(next_labels(points, count=5) // 40) == [0, 1, 2, 3, 4]
    assert sorted(next_labels(None, count=3, graph=communities()[0]) // 100) == [0, 1, 2]


def test_suggestions_are_new_distinct_and_lean_to_the_boundary():
    points, truth, _ = blobs(300, gap=2)
    y = few(truth)
    chosen = next_labels(points, y, 10)
    assert len(set(chosen)) == 10
    assert (y[chosen] == -1).all()
    from_boundary = np.abs(points.sum(axis=1) - 3)
    assert from_boundary[chosen].mean() < 0.7 * from_boundary.mean()
    assert len(next_labels(points, truth)) == 0
    assert len(next_labels(points, [1] + [-1] * 299, 4)) == 4


def test_a_suggestions_power_is_the_papers_power_function():
    graph, nodes = random_graph(0), np.array([0, 7])
    picks = fit(Model(graph, kernel=Diffusion(1), gamma=0), Classes.of_names(14, {0: 0, 7: 1}))
    picks = picks.questions(2)
    expected = theory.power_function(graph, Diffusion(1), [*nodes, picks.nodes[0]])
    assert picks.power[1] == pytest.approx(expected[picks.nodes[1]])
