"""The compiled search, against SciPy's distances."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from gbflow.method.graphs import neighbours
from gbflow.method.graphs.index import CellIndex
from gbflow.method.graphs.scan import Scan


@pytest.mark.parametrize(("size", "width"), [(3, 1), (64, 7), (333, 40)])
def test_the_nearest_points_in_the_named_cells_are_found(size, width):
    random = np.random.default_rng(size)
    points, queries = (random.normal(size=(n, width)).astype(np.float32) for n in (size, 50))
    cells, probed = random.integers(5, size=size), random.random((50, 6)).argsort()[:, :3]
    squares, found = Scan.of(points, cells, 6).search(queries, 4, probed)
    is_probed = (cells[:, None, None] == probed).any(axis=2).T
    exact = np.pad(cdist(queries, points, "sqeuclidean"), [(0, 0), (0, 4)], constant_values=1e30)
    exact[:, :size][~is_probed] = 1e30
    wanted = np.sort(exact)[:, :4]
    assert squares.clip(max=1e30) == pytest.approx(wanted, rel=1e-5)
    assert np.array_equal(found[wanted < 1e30], np.argsort(exact)[:, :4][wanted < 1e30])


def test_a_middling_table_gets_its_exact_neighbours(monkeypatch):
    monkeypatch.setattr(neighbours, "EXACT_UP_TO", 100)
    points = 1e6 + np.random.default_rng(0).normal(size=(500, 20))
    found = neighbours.nearest_others(points, 5)
    assert np.array_equal(found.indices, np.argsort(cdist(points, points))[:, 1:6])


def test_an_index_of_cells_finds_nearly_all_neighbours_whatever_else_is_asked():
    points = np.random.default_rng(0).normal(size=(6000, 5)).astype(np.float32)
    index = CellIndex.fit(points[200:])
    squares, found = index.search(points[:200], 5)
    assert np.mean(found == np.argsort(cdist(points[:200], points[200:]))[:, :5]) > 0.95
    assert np.array_equal(index.search(points[7:8], 5)[0], squares[7:8])
