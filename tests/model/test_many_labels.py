"""The default model's graph kernel on a large graph, against dense formulas."""

import numpy as np
import pytest
from conftest import random_graph
from scipy import sparse

from gbflow import Graph, Normalized, Similarity, Spline
from gbflow.method.kernels import sketched
from gbflow.method.kernels.shortened import Shortened
from gbflow.method.kernels.sketched import NOISE, Sketched
from gbflow.method.solvers.chebyshev import expand

SPLINE, TOL = Spline(0.01, 2), 0.01


def dense_kernel(graph, scale):
    inverse = np.linalg.inv(graph.laplacian.toarray() + 0.01 * np.eye(graph.n_nodes))
    return scale[:, None] * (inverse @ inverse) * scale


@pytest.fixture
def kernel(monkeypatch):
    monkeypatch.setattr(sketched, "MANY_EDGES", 0)
    return Sketched(Normalized(Shortened(SPLINE, TOL)), TOL)


@pytest.fixture(scope="module")
def clusters():
    random = np.random.default_rng(0)
    truth = np.arange(1500) % 5
    points = 1.5 * random.normal(size=(5, 8))[truth] + random.normal(size=(1500, 8))
    return Graph.from_points(points, solver="sparse"), truth


@pytest.mark.parametrize("seed", range(3))
def test_a_shortened_spline_is_as_good_once_normalized_at_half_the_degree(seed):
    graph, short = random_graph(seed, 80, 0.02), Shortened(SPLINE, TOL)
    exact = dense_kernel(graph, np.ones(80))
    sizes = np.sqrt(np.outer(exact.diagonal(), exact.diagonal()))
    assert (np.abs(short.columns(graph, range(80)) - exact) <= TOL * sizes).all()
    assert short.series.degree < 0.6 * expand(SPLINE.response, (0, 2), TOL / 4).degree


@pytest.mark.parametrize("converges", [True, False])
def test_many_labels_get_the_exact_solution(kernel, clusters, monkeypatch, converges):
    graph, truth = clusters
    nodes = np.arange(600)
    targets = np.eye(5)[truth[nodes]] - 0.2
    matrix = dense_kernel(graph, kernel.kernel.scale(graph))[:, nodes]
    expected = matrix @ np.linalg.solve(matrix[nodes] + NOISE * np.eye(600), targets)

    if converges:  # and then no label needs a column
        monkeypatch.delattr(Normalized, "columns")
    else:
        monkeypatch.setattr(sketched, "MOST_SWEEPS", 0)
    weights = np.linalg.solve(kernel.gram(graph, nodes) + NOISE * np.eye(600), targets)
    found = kernel.apply(graph, nodes, weights)
    assert np.linalg.norm(found - expected) < 0.06 * np.linalg.norm(expected)
    monkeypatch.setattr(sketched, "RESIDUAL", 0.01)
    found = kernel.apply(graph, nodes, weights)
    assert np.linalg.norm(found - expected) < 0.015 * np.linalg.norm(expected)
    assert (kernel.apply(graph, nodes, np.ones((600, 1))) > 0).all()


@pytest.mark.parametrize("shape", ["path", "random"])
def test_where_a_sketch_would_mislead_each_label_gets_its_column(kernel, shape):
    edges = sparse.eye_array(4000, k=1)
    if shape == "random":
        edges = sparse.random_array((4000, 4000), density=5 / 4000, rng=0)
    graph, nodes = Graph(edges), np.arange(0, 4000, 10)
    assert np.allclose(kernel.gram(graph, nodes), kernel.kernel.gram(graph, nodes, TOL))


def test_a_refining_round_builds_on_the_sweeps_before_it(kernel, clusters, monkeypatch):
    graph, nodes = clusters[0], np.arange(500)
    weights = np.random.default_rng(0).normal(size=(500, 3))
    monkeypatch.setattr(sketched, "column_budget", lambda: 1)
    first = kernel.apply(graph, nodes, weights)
    monkeypatch.delattr(Sketched, "_sweep")
    assert np.allclose(kernel.apply(graph, nodes, 2 * weights[:, :2]), 2 * first[:, :2], atol=1e-3)


def test_a_sketch_serves_only_its_own_labels(kernel, clusters):
    graph, first, second = clusters[0], np.arange(500), np.arange(500, 1000)
    fresh = Sketched(kernel.kernel, TOL).gram(graph, second)
    kernel.gram(graph, first)
    assert np.array_equal(kernel.gram(graph, second), fresh)


@pytest.mark.parametrize("spread", [1, 1e4])
def test_a_similarity_in_single_precision_keeps_its_tolerance(spread):
    random = np.random.default_rng(0)
    values = 1e6 + random.normal(size=(20_000, 3)) + spread * (np.arange(20_000) % 2)[:, None]
    graph, nodes = Graph(sparse.eye_array(20_000, k=1)), np.arange(500)
    kernel, weights = Similarity(values, 0.5), np.eye(500)[:, :2]
    exact = np.exp(-0.5 * ((values[:, None] - values[:2]) ** 2).sum(axis=2))
    assert np.abs(kernel.apply(graph, nodes, weights, 1e-4) - exact).max() < 1e-4
