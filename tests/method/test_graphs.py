import pickle
import threading

import networkx as nx
import numpy as np
import pytest
from conftest import random_graph
from scipy import sparse
from scipy.sparse.csgraph import laplacian
from scipy.spatial.distance import cdist

from gbflow import Diffusion, Graph, InputError
from gbflow.errors import GBFlowWarning, warn
from gbflow.machine import core_count, in_order, thread_count
from gbflow.method.graphs import neighbours

PATH = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])


def test_a_path_of_three_by_hand():
    assert np.allclose(Graph(PATH).spectrum().values, [0, 1, 2])
    assert np.allclose(Graph(PATH, "standard").spectrum().values, [0, 1, 3])
    assert np.allclose(Graph(PATH, "adjacency").spectrum().values, [-(2**0.5), 0, 2**0.5])


@pytest.mark.parametrize("kind", ["normalized", "standard"])
def test_laplacians_match_scipy_even_with_an_isolated_node(kind):
    weights = np.pad(random_graph(0).adjacency.toarray(), (0, 1))
    expected = laplacian(weights, normed=kind == "normalized")
    assert np.allclose(Graph(weights, kind).laplacian.toarray(), expected)


def test_every_form_of_one_graph_gives_the_same_adjacency():
    forms = [np.triu(PATH), sparse.coo_matrix(PATH), PATH + np.eye(3), nx.path_graph("abc")]
    forms += [nx.DiGraph([(0, 1), (1, 0), (1, 2)]), nx.MultiGraph([(0, 1), (0, 1), (1, 2)])]
    for form in forms:
        assert np.array_equal(Graph(form).adjacency.toarray(), PATH)


def test_the_callers_matrix_is_left_alone():
    matrix = sparse.csr_array(np.triu(PATH) + np.eye(3))
    Graph(matrix)
    assert np.array_equal(matrix.toarray(), np.triu(PATH) + np.eye(3))


@pytest.mark.parametrize("weight", [-1, np.nan, np.inf])
def test_a_bad_weight_is_named(weight):
    with pytest.raises(InputError, match="from node 1 to node 2"):
        Graph([[0, 1, 0], [1, 0, weight], [0, 1, 0]])


def test_a_generalized_laplacian_is_checked():
    matrix = np.diag([3.0, -1, 2]) - PATH
    assert np.allclose(Graph.from_laplacian(matrix).spectrum().values, np.linalg.eigvalsh(matrix))
    for bad, reason in ((PATH, "positive entry"), (-np.triu(PATH), "symmetric")):
        with pytest.raises(InputError, match=reason):
            Graph.from_laplacian(bad)


def test_graphs_from_points_follow_their_formulas():
    points = np.random.default_rng(0).normal(size=(40, 3))
    distances = cdist(points, points) + np.diag([np.inf] * 40)
    reach = np.sort(distances)[:, 4:5]
    directed = np.where(distances <= reach, np.exp(-2 * (distances / reach) ** 2), 0)
    expected = {
        ("radius", 1.0): distances <= 1,
        ("gaussian", 0.3): np.exp(-0.3 * distances**2),
        ("k", 5): (directed + directed.T) / 2,
    }
    for (name, value), weights in expected.items():
        assert np.allclose(Graph.from_points(points, **{name: value}).adjacency.toarray(), weights)


@pytest.mark.parametrize(
    ("points", "k"), [([[0], [1], [3]], 1), ([[0], [1], [3]], 9), (np.ones((200, 20)), 10)]
)
def test_degenerate_neighbour_graphs_have_no_loops_and_no_zero_bandwidth(points, k):
    graph = Graph.from_points(points, k=k)
    assert not graph.adjacency.diagonal().any()
    assert np.isfinite(graph.adjacency.data).all()
    assert graph.degrees.min() > 0


def test_what_cannot_fit_is_refused_with_its_size_and_an_alternative():
    points = np.random.default_rng(0).random((100_000, 2))
    for options in ({"gaussian": 1}, {"radius": 5}):
        with pytest.raises(InputError, match=r"\d+ GB.*k=10"):
            Graph.from_points(points, **options)
    with pytest.raises(InputError, match=r"\d+ GB.*spectrum\(10\)"):
        Graph(sparse.eye_array(100_000, k=1)).spectrum()


def test_approximate_neighbours_have_their_recall_at_any_thread_count(monkeypatch):
    points = np.random.default_rng(0).normal(size=(12_000, 10))
    found = []
    for threads in "12":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        found.append(neighbours.nearest_others(points, 10, seed=3))
    assert np.array_equal(found[0].indices, found[1].indices)
    exact = np.argsort(cdist(points[:500], points))[:, 1:11]
    recall = np.mean([np.isin(a, b) for a, b in zip(exact, found[0].indices, strict=False)])
    assert recall > 0.93
    assert found[0].recall == pytest.approx(recall, abs=0.03)


def test_crowds_of_identical_rows_find_each_other():
    points = np.random.default_rng(0).integers(2, size=(30_000, 8)).astype(float)
    assert not neighbours.nearest_others(points, 10).distances.any()


def test_threads_never_exceed_the_cores(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "4096")
    assert thread_count() == core_count()
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert thread_count() == 1


@pytest.mark.parametrize("kind", ["normalized", "standard", "adjacency"])
@pytest.mark.parametrize("thin", [True, False])
@pytest.mark.parametrize(
    "network",
    [
        nx.cycle_graph(150),
        nx.grid_2d_graph(13, 13),
        nx.complete_graph(90),
        nx.disjoint_union_all([nx.cycle_graph(60), nx.cycle_graph(60), nx.empty_graph(1)]),
        nx.disjoint_union_all([nx.path_graph(9)] * 12),
    ],
    ids=["cycle", "grid", "complete", "three components", "twelve components"],
)
def test_partial_spectra_match_the_full_one(network, kind, thin, monkeypatch):
    monkeypatch.setattr("gbflow.method.solvers.eigen.factorizes_cheaply", lambda operator: thin)
    graph = Graph(network, kind, solver="sparse")
    spectrum, matrix = graph.spectrum(6), graph.laplacian.toarray()
    assert not graph.known_spectrum.complete
    assert np.allclose(spectrum.values, np.linalg.eigvalsh(matrix)[:6], atol=1e-7)
    assert np.allclose(spectrum.vectors.T @ spectrum.vectors, np.eye(6), atol=1e-7)
    assert np.allclose(matrix @ spectrum.vectors, spectrum.vectors * spectrum.values, atol=1e-6)


def test_a_used_graph_can_be_pickled():
    graph = random_graph(0, solver="sparse")
    before = Diffusion(2).columns(graph, [0])
    assert np.array_equal(Diffusion(2).columns(pickle.loads(pickle.dumps(graph)), [0]), before)


def test_work_on_threads_warns_in_the_order_of_its_items(monkeypatch):
    monkeypatch.setattr("gbflow.machine.thread_count", lambda: 2)
    second_is_done = threading.Event()

    def work(item):
        if item == "first":
            second_is_done.wait(10)
        warn(item)
        second_is_done.set()

    with pytest.warns(GBFlowWarning) as told:
        list(in_order(work, ["first", "second"]))
    assert [str(warning.message) for warning in told] == ["first", "second"]
