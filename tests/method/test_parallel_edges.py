"""An edge that a graph gives more than once."""

import networkx as nx
import pytest

from gbflow import Graph


@pytest.mark.parametrize("weights", [(1, 5, 2), (5, 1), (1, 5)])
def test_it_keeps_its_largest_weight(weights):
    source = nx.MultiGraph([(0, 1, {"weight": weight}) for weight in weights])
    assert Graph(source).adjacency.toarray().tolist() == [[0, 5], [5, 0]]
