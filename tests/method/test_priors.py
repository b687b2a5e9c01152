import networkx as nx
import numpy as np
import pytest
from conftest import blobs, random_graph
from sklearn.cluster import DBSCAN
from sklearn.metrics import adjusted_rand_score

from gbflow import GBFlowWarning, Graph, InputError, priors, spectral_cut


@pytest.mark.parametrize("solver", ["dense", "sparse"])
@pytest.mark.parametrize("threshold", ["median", "mean", "zero", "ncut"])
def test_a_barbell_is_cut_at_its_bridge(threshold, solver):
    cut = spectral_cut(Graph(nx.barbell_graph(25, 0), solver=solver), threshold)
    assert cut.tolist() == [1] * 25 + [-1] * 25


@pytest.mark.parametrize("seed", range(8))
def test_ncut_is_the_best_of_all_thresholds(seed):
    graph = random_graph(seed, 20, 0.15)
    network = nx.from_scipy_sparse_array(graph.adjacency)
    order = np.argsort(np.linalg.eigh(graph.laplacian.toarray())[1][:, 1]).tolist()
    best = min(nx.normalized_cut_size(network, order[:k], weight="weight") for k in range(1, 20))
    side = np.flatnonzero(spectral_cut(graph, "ncut") > 0).tolist()
    assert nx.normalized_cut_size(network, side, weight="weight") == pytest.approx(best)


def test_two_triangles_are_cut_apart_and_reported():
    with pytest.warns(GBFlowWarning, match="2 components, of sizes 3, 3"):
        cut = spectral_cut(Graph(np.kron(np.eye(2), np.ones((3, 3)))))
    assert cut.tolist() == [1, 1, 1, -1, -1, -1]


def test_a_complete_graph_is_cut_the_same_way_at_any_scale():
    for scale in (1, 0.3, 7):
        with pytest.warns(GBFlowWarning, match="equally good"):
            assert spectral_cut(Graph(np.full((6, 6), scale))).tolist() == [1, 1, 1, -1, -1, -1]


def test_a_stray_node_does_not_take_the_cut():
    network = nx.disjoint_union(nx.barbell_graph(10, 0), nx.empty_graph(1))
    assert spectral_cut(Graph(network))[:20].tolist() == [1] * 10 + [-1] * 10


@pytest.mark.parametrize("method", ["kmeans", "gaussian_mixture", "agglomerative", DBSCAN(eps=4)])
def test_clusterings_find_two_blobs(method):
    points, truth, _ = blobs()
    assert adjusted_rand_score(priors.cluster(points, 2, method), truth) == 1


def test_spectral_clusters_find_a_ring_of_cliques():
    groups = priors.spectral_clusters(Graph(nx.ring_of_cliques(4, 8)), 4)
    assert adjusted_rand_score(groups, np.arange(32) // 8) == 1


def test_geometric_priors_by_hand():
    points = [[0, 2], [3, 0]]
    assert np.allclose(priors.circle_prior(points, 2, 0.5), [1, 2 * np.exp(-0.5) - 1])
    assert np.allclose(priors.line_prior(points, [-1, 1], 0.1, 2), [1, 2 * np.exp(-2.5) - 1])
    with pytest.raises(InputError, match="'median'"):
        priors.split([1, 2], "medain")
