import subprocess
import sys
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from conftest import random_graph
from scipy import sparse
from scipy.linalg import expm, fractional_matrix_power
from scipy.sparse.linalg import expm_multiply
from scipy.spatial.distance import cdist
from scipy.special import ive

from gbflow import (
    Binary,
    ConvergenceError,
    Diffusion,
    FeatureGraph,
    Graph,
    InputError,
    Normalized,
    Partition,
    Polynomial,
    Similarity,
    SpectralFunction,
    Spline,
)
from gbflow.method.kernels.stored import Cached

SIZE = 120
IDENTITY = np.eye(SIZE)
FORMULAS = {
    Diffusion(0.7): lambda matrix: expm(-0.7 * matrix),
    Diffusion(-0.1): lambda matrix: expm(0.1 * matrix),
    Spline(9, 2): lambda matrix: np.linalg.matrix_power(matrix + 9 * IDENTITY, -2),
    Spline(9, 1.5): lambda matrix: fractional_matrix_power(matrix + 9 * IDENTITY, -1.5),
    Polynomial([3, -1, 0.5]): lambda matrix: 3 * IDENTITY - matrix + matrix @ matrix / 2,
    SpectralFunction(lambda x: 1 / (1 + x**2)): lambda m: np.linalg.inv(IDENTITY + m @ m),
}


@pytest.fixture(params=["dense", "scipy", "compiled"])
def solver(request, monkeypatch):
    if request.param == "compiled":
        monkeypatch.setattr("gbflow.method.solvers.operator.COMPILED_FROM", 0)
    return "dense" if request.param == "dense" else "sparse"


@pytest.mark.parametrize("kind", ["normalized", "standard", "adjacency", "generalized"])
def test_every_path_meets_its_tolerance_for_every_kernel(kind, solver):
    weights = random_graph(1, SIZE, 0.02).adjacency
    if kind == "generalized":
        graph = Graph.from_laplacian(np.diag(np.linspace(0, 4, SIZE)) - weights, solver=solver)
    else:
        graph = Graph(weights, kind, solver=solver)
    nodes = [5, 0, 119, 5]
    for kernel, formula in FORMULAS.items():
        expected = formula(graph.laplacian.toarray())[:, nodes]
        for tol in (1e-3, 1e-6, 1e-9):
            assert np.abs(kernel.columns(graph, nodes, tol) - expected).max() <= tol, (kernel, tol)


@pytest.mark.parametrize(
    "network", [nx.star_graph(3000), nx.complete_graph(300), nx.barbell_graph(40, 5)]
)
def test_single_precision_is_dropped_where_it_would_miss_the_tolerance(network, monkeypatch):
    monkeypatch.setattr("gbflow.method.solvers.operator.COMPILED_FROM", 0)
    graph = Graph(network, solver="sparse")
    expected = expm_multiply(-10 * graph.laplacian, np.eye(graph.n_nodes, 3))
    for tol in (1e-4, 1e-5, 1e-6, 3e-7):
        assert np.abs(Diffusion(10).columns(graph, [0, 1, 2], tol) - expected).max() <= tol


@pytest.mark.parametrize("thin", [True, False], ids=["factors", "gradients"])
def test_a_steep_spline_is_solved_for(thin, monkeypatch):
    monkeypatch.setattr("gbflow.method.solvers.shifted.factorizes_cheaply", lambda operator: thin)
    graph = random_graph(2, SIZE, 0.05, solver="sparse")
    expected = np.linalg.inv(graph.laplacian.toarray() + 1e-6 * IDENTITY)[:, :3]
    assert np.abs(Spline(1e-6).columns(graph, range(3), 1e-3) - expected).max() <= 1e-3


def test_failure_to_converge_is_said(monkeypatch):
    graph = random_graph(0, SIZE, solver="sparse")
    with pytest.raises(ConvergenceError, match="did not converge"):
        SpectralFunction(lambda x: 1.0 + (x < 0.7)).columns(graph, [0], 1e-6)
    with pytest.raises(ConvergenceError, match="double precision"):
        Diffusion(1).columns(graph, [0], 1e-20)
    monkeypatch.setattr("gbflow.method.solvers.shifted.factorizes_cheaply", lambda operator: False)
    monkeypatch.setattr("gbflow.method.solvers.shifted.MAX_ITERATIONS", 2)
    with pytest.raises(ConvergenceError, match="gradients did not converge"):
        Spline(1e-7).columns(graph, [0])


def test_faint_diffusion_is_right_in_relative_terms(solver):
    # On a long cycle, exp(-tL) at distance d is exp(-t) I_d(t).
    column = Diffusion(5).columns(Graph(nx.cycle_graph(200), solver=solver), [0])[:, 0]
    assert np.allclose(column[:33], ive(np.arange(33), 5), rtol=1e-2, atol=0)
    assert column[32] < 1e-24
    assert not column[60:140].any()


def test_entries_below_the_tolerance_are_zero_not_noise(solver):
    column = Diffusion(5).columns(Graph(nx.path_graph(300), solver=solver), [0], 1e-6)[:, 0]
    assert column.min() == 0
    assert not column[30:].any()


@pytest.mark.parametrize(
    "build",
    [
        lambda: Spline(0),
        lambda: Spline(0.1, -1),
        lambda: Diffusion(np.nan),
        lambda: Binary([0, 1], alpha=1.01),
        lambda: Binary([0, 1, 2]),
        lambda: Partition([0, 1, 2], alpha=-0.6),
        lambda: Similarity([0, 1], alpha=-1),
        lambda: -1 * Diffusion(1),
        lambda: Diffusion(1) + (-1),
    ],
)
def test_parameters_that_break_definiteness_are_refused(build):
    with pytest.raises(InputError):
        build()


def test_definiteness_is_checked_on_the_graph(solver):
    graph = random_graph(0, laplacian="adjacency", solver=solver)
    for kernel in (Polynomial([1, -1]), Spline(0.5, 2), SpectralFunction(np.log)):
        with pytest.raises(InputError, match="not positive semi-definite"):
            kernel.columns(graph, [0])


def test_features_and_their_algebra_match_dense_formulas(solver, monkeypatch):
    graph, random = random_graph(3, SIZE, 0.05, solver=solver), np.random.default_rng(0)
    groups, values = random.integers(3, size=SIZE), random.normal(size=(SIZE, 2))
    small = random_graph(4, 3)
    kernel = (1 + 2 * Diffusion(3)) / 2 * Partition(groups, 0.2) * Similarity(values, 0.3)
    kernel += Spline(0.5) + FeatureGraph(small, Diffusion(1), groups)
    matrix = graph.laplacian.toarray()
    expected = (0.5 + expm(-3 * matrix)) * np.where(groups[:, None] == groups, 1, 0.2)
    expected *= np.exp(-0.3 * cdist(values, values) ** 2)
    expected += np.linalg.inv(matrix + IDENTITY / 2)
    expected += expm(-small.laplacian.toarray())[np.ix_(groups, groups)]
    nodes, weights = np.arange(0, SIZE, 3), random.normal(size=(40, 2))
    for budget in (2**30, 20 * 8 * SIZE):  # all columns at once, or a few at a time
        for module in ("base", "stored"):
            monkeypatch.setattr(f"gbflow.method.kernels.{module}.column_budget", lambda b=budget: b)
        for each in (kernel, Cached(kernel)):
            assert np.allclose(each.columns(graph, nodes), expected[:, nodes])
            assert np.allclose(each.gram(graph, nodes), expected[np.ix_(nodes, nodes)])
            assert np.allclose(each.apply(graph, nodes, weights), expected[:, nodes] @ weights)


def test_unit_diagonal_is_exact_when_dense_and_close_when_sparse():
    dense, everything = random_graph(5, SIZE, 0.03), range(SIZE)
    matrix = np.linalg.matrix_power(dense.laplacian.toarray() + 0.01 * IDENTITY, -2)
    expected = matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
    kernel = Normalized(Spline(0.01, 2))
    assert np.allclose(kernel.columns(dense, everything), expected)
    estimate = kernel.columns(Graph(dense.adjacency, solver="sparse"), everything)
    assert np.allclose(estimate, expected, rtol=0.3)
    assert np.linalg.eigvalsh(estimate).min() > -1e-9


def test_cached_columns_are_computed_once(monkeypatch):
    asked, original = [], Diffusion.columns

    def spy(self, graph, nodes, tol=None):
        asked.extend(nodes)
        return original(self, graph, nodes, tol)

    monkeypatch.setattr(Diffusion, "columns", spy)
    cached, graph = Cached(Diffusion(1)), random_graph(0)
    cached.columns(graph, [1, 2])
    cached.columns(graph, [2, 3, 1])
    assert asked == [1, 2, 3]


def test_a_column_depends_on_neither_its_block_nor_the_threads(monkeypatch):
    graph = Graph.from_points(np.random.default_rng(0).random((12_000, 3)))
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    alone = Diffusion(5).columns(graph, [70])
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    assert np.array_equal(alone, Diffusion(5).columns(graph, range(71))[:, 70:])


def test_the_large_path_makes_no_square_array():
    size = 30_000
    graph = Graph(sparse.eye_array(size, k=1))
    tracemalloc.start()
    Normalized(Spline(0.1)).columns(graph, [0, 9])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < size**2 / 4


def test_small_jobs_load_neither_numba_nor_faiss():
    code = """import sys, numpy as np, gbflow
gbflow.GBFClassifier().fit(np.random.default_rng(0).random((500, 20)), [0, 1] + [-1] * 498)
print({"numba", "faiss"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(("tol", "error"), [(None, 1e-11), (1e-3, 1e-3)])
@pytest.mark.parametrize("apart", [0, 1e8])
def test_a_similarity_by_matrix_products_keeps_its_tolerance(tol, error, apart, monkeypatch):
    monkeypatch.setattr("gbflow.method.kernels.features.PRODUCTS_FROM", 1)
    points, nodes = np.random.default_rng(0).normal(size=(40, 5)), np.arange(0, 40, 3)
    points[20:] += apart
    dense = np.exp(-0.3 * ((points[:, None] - points[nodes]) ** 2).sum(axis=2))
    found = Similarity(points, 0.3).apply(Graph(np.ones((40, 40))), nodes, np.eye(len(nodes)), tol)
    assert abs(found - dense).max() < error
