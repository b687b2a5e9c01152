"""A spectral kernel replaced by the shortest polynomial that is as good once normalized."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.spectral import SpectralKernel
from gbflow.method.solvers.chebyshev import Series, expand_relative

SPECTRUM = (0.0, 2.0)  # of the normalized Laplacian
ROOT_ERROR = 0.1  # less than the probes of the diagonal err by chance
SINGLE_FROM = 1e-5  # a finer tolerance than this needs double precision


@dataclass(frozen=True)
class Shortened(SpectralKernel):
    """A polynomial p(L) with |p - f| <= tol f, for a positive f and the normalized Laplacian.

    Each entry is then off by at most tol √(K(v, v) K(w, w)), which is all that `Normalized`
    needs. For a steep spline that takes less than half the degree of an absolute bound.
    """

    kernel: SpectralKernel
    tol: float

    def __repr__(self) -> str:
        return repr(self.kernel)

    @cached_property
    def series(self) -> Series:
        return expand_relative(self.kernel.response, SPECTRUM, self.tol)

    def rough_root(self, graph: Graph, peak: float) -> Series:
        return expand_relative(lambda x: self.kernel.response(x) ** 0.5, SPECTRUM, ROOT_ERROR)

    def _filter(
        self, graph: Graph, nodes: Array, values: Array, accuracy: float, floor: float
    ) -> Array:
        if graph.dense or floor < SINGLE_FROM:
            return super()._filter(graph, nodes, values, accuracy, floor)
        # Single precision errs in proportion to the entries, which normalizing evens out.
        return graph.operator.apply(self.series, nodes, values, rounding=np.inf, floor=floor)

    def response(self, eigenvalues: Array) -> Array:
        return np.polynomial.Chebyshev(self.series.coefficients, SPECTRUM)(eigenvalues)
