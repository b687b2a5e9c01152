"""Kernels that keep their columns, so that trials and refits pay for each one once."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.machine import column_budget, in_bands
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel, as_nodes, blocks

BAND_ENTRIES = 2**19  # entries stacked for one product


@dataclass(frozen=True, eq=False)
class Tabulated(Kernel):
    """A small graph's whole kernel matrix."""

    matrix: Array = field(repr=False)

    def peak(self, graph: Graph) -> float:
        return float(self.matrix.diagonal().max())

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        return self.matrix[:, nodes]


@dataclass(eq=False)
class Cached(Kernel):
    """`kernel` at one tolerance, with its latest columns on its latest graph kept in memory."""

    kernel: Kernel
    tol: float | None = None
    _graph: Graph | None = field(default=None, init=False)
    _columns: dict[int, Array] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return repr(self.kernel)

    def __getstate__(self) -> dict[str, Any]:
        return vars(replace(self))  # without what was kept

    def peak(self, graph: Graph) -> float:
        return self.kernel.peak(graph)

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        nodes = as_nodes(graph, nodes)
        if not self._fits(graph, nodes):
            return self.kernel.columns(graph, nodes, self.tol)
        return np.array(self._fetch(graph, nodes)).T

    def gram(self, graph: Graph, nodes: Array, tol: float | None = None) -> Array:
        if not self._fits(graph, nodes):
            return self.kernel.gram(graph, nodes, self.tol)
        return np.array([column[nodes] for column in self._fetch(graph, nodes)], dtype=float).T

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        if not self._fits(graph, nodes):
            return self.kernel.apply(graph, nodes, weights, self.tol)
        columns = self._fetch(graph, nodes)
        total = np.empty((graph.n_nodes, weights.shape[1]))

        def fill(rows: slice) -> None:
            total[rows] = np.array([column[rows] for column in columns], dtype=float).T @ weights

        in_bands(fill, graph.n_nodes, max(2048, BAND_ENTRIES // len(nodes)))
        return total

    def _capacity(self, graph: Graph) -> int:
        return column_budget() // (8 * graph.n_nodes)

    def _fits(self, graph: Graph, nodes: Array) -> bool:
        return 0 < len(nodes) <= self._capacity(graph)

    def _fetch(self, graph: Graph, nodes: Array) -> list[Array]:
        if graph is not self._graph:
            self._graph, self._columns = graph, {}
        wanted = nodes.tolist()
        found = {node: self._columns.pop(node) for node in set(wanted) & self._columns.keys()}
        missing = np.array(sorted(set(wanted) - found.keys()), dtype=np.intp)
        while len(self._columns) + len(wanted) > self._capacity(graph):
            del self._columns[next(iter(self._columns))]
        for part in blocks(graph, missing):
            block = self.kernel.columns(graph, missing[part], self.tol)
            found.update(zip(missing[part].tolist(), _separate(block), strict=True))
        self._columns.update(found)
        return [found[node] for node in wanted]


def _separate(block: Array) -> list[Array]:
    """Each column as an array of its own, copied in bands that stay in the cache."""
    columns = [np.empty(len(block), block.dtype) for _ in range(block.shape[1])]
    for start in range(0, len(block), 4096):
        band = block[start : start + 4096]
        for index, column in enumerate(columns):
            column[start : start + 4096] = band[:, index]
    return columns
