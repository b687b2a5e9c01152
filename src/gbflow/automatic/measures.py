"""Measures of a prediction."""

import numpy as np

from gbflow.arrays import Array
from gbflow.graphs.graph import Graph
from gbflow.rls.solution import UNREACHED


def softmax(scores: Array) -> Array:
    powers = np.exp(scores - scores.max(axis=1, keepdims=True))
    powers /= powers.sum(axis=1, keepdims=True)
    return powers


def cleanness(graph: Graph, codes: Array) -> float:
    """The share of edge weight within predicted classes, from 0 by chance to 1."""
    adjacency = graph.adjacency
    edges = np.arange(0, adjacency.nnz, 1 + adjacency.nnz // 200_000)
    tails = codes[np.searchsorted(adjacency.indptr, edges, side="right") - 1]
    weights = adjacency.data[edges] * (tails != UNREACHED)
    if not weights.any():
        return 0.0
    within = np.average(tails == codes[adjacency.indices[edges]], weights=weights)
    chance = ((np.bincount(tails + 1, weights) / weights.sum()) ** 2).sum()
    return float(np.clip((within - chance) / max(1 - chance, 1e-9), 0, 1))
