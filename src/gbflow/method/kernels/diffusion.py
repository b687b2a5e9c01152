"""The diffusion kernel, whose faint entries a series of positive terms can resolve."""

from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.errors import require_number
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import as_nodes
from gbflow.method.kernels.spectral import SpectralKernel, zeroed

FAINTEST = 1e-30
MOST_STEPS = 500  # the mean length of the walks, beyond which their weights underflow
MOST_EDGES = 50_000


@dataclass(frozen=True)
class Diffusion(SpectralKernel):
    """exp(-t L), positive definite for every real t.

    Parameters
    ----------
    t : float
        The diffusion time. A label reaches about √t hops.

    Examples
    --------
    >>> Diffusion(t=1).columns(Graph([[0, 1], [1, 0]]), [0]).round(3).tolist()
    [[0.568], [0.432]]
    """

    t: float

    def __post_init__(self) -> None:
        require_number("The diffusion time t", self.t)

    def response(self, eigenvalues: Array) -> Array:
        return np.exp(-self.t * eigenvalues)

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        block = super().columns(graph, nodes, tol)
        small = graph.n_edges <= MOST_EDGES and graph.kind in ("normalized", "standard")
        if tol is None and small and not block.all():
            # Far from a label the kernel is below rounding error, yet a feature kernel can
            # make every other label fainter still. The paper's Ø table depends on this.
            nodes = as_nodes(graph, nodes)
            lost = (block == 0) & (graph.components[:, None] == graph.components[nodes])
            columns = lost.any(axis=0)
            if columns.any() and 0 < self.t * graph.laplacian.diagonal().max() <= MOST_STEPS:
                block[lost] = self._by_walks(graph, nodes[columns])[lost[:, columns]]
        return block

    def _by_walks(self, graph: Graph, nodes: Array) -> Array:
        """Σ Poisson(k; t d) (I - L/d)^k. No term is negative, so nothing cancels."""
        rate = graph.laplacian.diagonal().max()
        step = sparse.eye_array(graph.n_nodes, format="csr") - graph.laplacian / rate
        walked = np.zeros((graph.n_nodes, len(nodes)))
        walked[nodes, np.arange(len(nodes))] = 1
        mean = self.t * rate
        total, weight = np.zeros_like(walked), np.exp(-mean)
        for length in count(1):
            total += weight * walked
            weight *= mean / length
            if length > mean and weight < FAINTEST / 100:
                break
            walked = step @ walked
        return zeroed(total, FAINTEST)
