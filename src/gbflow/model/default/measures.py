"""How well predicted classes agree along a graph's edges."""

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.graph import Graph
from gbflow.model.solution import UNREACHED

MOST_EDGES = 200_000


def edge_agreement(graph: Graph, codes: Array) -> float:
    """The share of edge weight within classes: 1 for all, 0 for chance, and negative below it."""
    adjacency = graph.adjacency
    edges = slice(0, adjacency.nnz, 1 + adjacency.nnz // MOST_EDGES)
    tails = np.repeat(codes, np.diff(-(-adjacency.indptr // edges.step)))
    heads = codes[adjacency.indices[edges]]
    weights = adjacency.data[edges] * (tails != UNREACHED) * (heads != UNREACHED)
    if not weights.any():
        return 0.0
    within = np.average(tails == heads, weights=weights)
    chance = ((np.bincount(tails + 1, weights) / weights.sum()) ** 2).sum()
    return float((within - chance) / max(1 - chance, 1e-9))


def cleanness(graph: Graph, codes: Array) -> float:
    """How cleanly the classes cut the graph, from 0 to 1."""
    return float(np.clip(edge_agreement(graph, codes), 0, 1))
