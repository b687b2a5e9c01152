"""The variational spline, which linear solves can compute as well as a series can."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import require_number
from gbflow.machine import require_memory
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.spectral import RELATIVE_TOLERANCE, SpectralKernel, zeroed
from gbflow.method.solvers import shifted

SERIES_UP_TO_CONDITION = 1e3  # where the series passes degree 300 or so
SERIES_BEATS_GRADIENTS_UP_TO = 1e5


@dataclass(frozen=True)
class Spline(SpectralKernel):
    """(epsilon I + L)^(-s), positive definite for s > 0 and epsilon > max(0, -λ₁).

    Parameters
    ----------
    epsilon : float
        A label reaches about 1/√epsilon hops.
    s : float
        The larger, the smoother.

    Examples
    --------
    >>> Spline(epsilon=1, s=1).columns(Graph([[0, 1], [1, 0]]), [0]).round(3).tolist()
    [[0.667], [0.333]]
    """

    epsilon: float = 0.01
    s: float = 1

    def __post_init__(self) -> None:
        require_number("The spline's epsilon", self.epsilon, above=0)
        require_number("The spline's exponent s", self.s, above=0)

    def response(self, eigenvalues: Array) -> Array:
        moved = self.epsilon + eigenvalues
        return np.where(moved > 0, moved, np.nan) ** -float(self.s)

    def diagonal(self, graph: Graph) -> Array:
        if self.s not in (1, 2) or not self._solvable(graph):
            return super().diagonal(graph)
        inverse = self._inverse(graph)
        return inverse.diagonal() if self.s == 1 else np.einsum("ij,ij->i", inverse, inverse)

    def _solvable(self, graph: Graph) -> bool:
        """A whole power of a matrix known to be positive definite needs no spectrum."""
        known = not graph.dense or graph.kind in ("normalized", "standard")
        return known and self.s == int(self.s) and self.s <= 8

    def _test_points(self, graph: Graph) -> Array:
        return np.array(graph.interval) if self._solvable(graph) else super()._test_points(graph)

    def _condition(self, graph: Graph) -> float:
        points = self._test_points(graph)
        return float((self.epsilon + points.max()) / (self.epsilon + points.min()))

    def _relative_tolerance(self, graph: Graph) -> float:
        return max(RELATIVE_TOLERANCE, 1e-15 * self.s * self._condition(graph))

    def _inverse(self, graph: Graph) -> Array:
        what = f"A dense kernel on {graph.n_nodes:,} nodes"
        require_memory(2 * 8 * graph.n_nodes**2, what, "Use solver='auto'.")
        return graph.remember(
            ("inverse", self.epsilon),
            lambda: shifted.dense_inverse(shifted.shifted(graph.laplacian, self.epsilon)),
        )

    def _filter(
        self, graph: Graph, nodes: Array, values: Array, accuracy: float, floor: float
    ) -> Array:
        method = self._method(graph)
        if method == "general":
            return super()._filter(graph, nodes, values, accuracy, floor)
        block = np.zeros((graph.n_nodes, values.shape[1]))
        block[nodes] = values
        matrix = shifted.shifted(graph.laplacian, self.epsilon)
        lowest = self.epsilon + graph.interval[0]
        for remaining in range(int(self.s), 0, -1):
            if method == "inverse":
                block = self._inverse(graph) @ block
            elif method == "factors":
                key = ("factors", self.epsilon)
                block = graph.remember(key, lambda: shifted.factorize(matrix))(block)
            else:  # each remaining solve magnifies a residual by 1 / lowest
                residual = accuracy * lowest**remaining / self.s
                block = shifted.conjugate_gradients(matrix, block, residual)
        return zeroed(block, floor)

    def _method(self, graph: Graph) -> str:
        if not self._solvable(graph):
            return "general"
        if graph.dense:
            return "inverse"
        condition = self._condition(graph)
        if condition <= SERIES_UP_TO_CONDITION:
            return "general"
        if graph.remember("thin", lambda: shifted.factorizes_cheaply(graph.operator)):
            return "factors"
        return "general" if condition <= SERIES_BEATS_GRADIENTS_UP_TO else "gradients"
