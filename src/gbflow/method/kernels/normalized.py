"""A spectral kernel scaled to a unit diagonal."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import InputError
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel, as_nodes, blocks
from gbflow.method.kernels.spectral import SpectralKernel

PROBE_ENTRIES = 2**20  # a smaller graph can afford more probes
FEWEST_PROBES, MOST_PROBES = 16, 256


@dataclass(frozen=True)
class Normalized(Kernel):
    """K(v, w) / sqrt(K(v, v) K(w, w)).

    On the sparse path the diagonal is estimated from random probes, once for a graph. The
    kernel stays positive semi-definite, and its diagonal is 1 to within about 35%.

    Parameters
    ----------
    kernel : Diffusion, Spline, Polynomial or SpectralFunction

    Examples
    --------
    >>> from gbflow import Spline
    >>> Normalized(Spline(1)).columns(Graph([[0, 1], [1, 0]]), [0]).round(3).tolist()
    [[1.0], [0.5]]
    """

    kernel: SpectralKernel

    def __post_init__(self) -> None:
        if not isinstance(self.kernel, SpectralKernel):
            raise InputError(f"Normalized takes a spectral kernel, not {self.kernel!r}.")

    def __repr__(self) -> str:
        return f"Normalized({self.kernel!r})"

    def peak(self, graph: Graph) -> float:
        return 1.0 if graph.dense else 4.0

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        nodes = as_nodes(graph, nodes)
        scale = self.scale(graph)
        block = self.kernel.columns(graph, nodes, tol and tol / scale.max() ** 2)
        block *= scale.astype(block.dtype)[:, None]
        block *= scale[nodes].astype(block.dtype)
        return block

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        if len(blocks(graph, nodes)) == 1:
            return super().apply(graph, nodes, weights, tol)
        scale = self.scale(graph)[:, None]
        tol = tol and tol / scale.max() ** 2
        return scale * self.kernel.apply(graph, nodes, scale[nodes] * weights, tol)

    def scale(self, graph: Graph) -> Array:
        """1 / √K(v, v) for each node."""

        def compute() -> Array:
            peak = self.kernel.peak(graph)
            diagonal = self.kernel.diagonal(graph) if graph.dense else self._estimate(graph, peak)
            return np.where(diagonal > 0, diagonal, 1) ** -0.5

        return graph.remember(("scale", self.kernel), compute)

    def _estimate(self, graph: Graph, peak: float) -> Array:
        """The mean of (√K z)² over random signs z: unbiased, and never negative."""

        size = graph.n_nodes
        probes = int(np.clip(PROBE_ENTRIES // size, FEWEST_PROBES, MOST_PROBES))
        signs = np.random.default_rng(0).integers(0, 2, (size, probes), dtype=np.int8) * 2 - 1
        series = self.kernel.rough_root(graph, peak)
        images = graph.operator.apply(series, np.arange(size), signs, rounding=np.inf)
        return np.einsum("ij,ij->i", images, images).astype(float) / probes
