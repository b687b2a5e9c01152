"""A graph kernel for many labels on a large graph, which never computes a column for each."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gbflow.arrays import Array
from gbflow.machine import column_budget
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import blocks
from gbflow.method.kernels.normalized import Normalized
from gbflow.method.kernels.shortened import Shortened
from gbflow.method.kernels.stored import Cached
from gbflow.method.solvers.chebyshev import Series, expand
from gbflow.method.solvers.shifted import column_dots
from gbflow.method.solvers.span import Span

MANY_LABELS = 400  # up to here, a column for each is quicker
MANY_EDGES = 100_000
RANK = 112  # with the checked columns, two panels of the recurrence
CHECKED_COLUMNS = 16
# Off the diagonal. With weak communities, or labels that reach only their neighbours, the error
# is larger, and leave-one-out on the sketch would mislead.
LARGEST_ERROR = 0.5
SMOOTHING_TIME, SMOOTHING_ERROR = 30, 3e-3  # a cheap filter that finds the smooth directions
LEAST_DIAGONAL = 0.1
NOISE = 0.3  # the default model's usual γN, at which `apply` gives the exact kernel's solution
# Coefficients are about as large as the errors of leave-one-out, so a residual of this share of
# them is lost in the model's own error.
RESIDUAL = 0.15
MOST_SWEEPS = 20


@dataclass(frozen=True, eq=False)
class Sketch:
    """A Gram matrix as F Fᵀ + diag(d): its smooth part, and each label's own part."""

    factor: Array

    @cached_property
    def diagonal(self) -> Array:
        return np.maximum(1 - (self.factor**2).sum(axis=1), LEAST_DIAGONAL)

    def matrix(self) -> Array:
        matrix = self.factor @ self.factor.T
        matrix[np.diag_indices_from(matrix)] += self.diagonal
        return matrix

    def times(self, block: Array) -> Array:
        """The product with the noise added to the diagonal."""
        return self.factor @ (self.factor.T @ block) + (self.diagonal + NOISE)[:, None] * block

    def solve(self, block: Array) -> Array:
        """The inverse of `times`, by Woodbury's identity."""
        diagonal = (self.diagonal + NOISE)[:, None]
        scaled = self.factor / diagonal
        core = np.eye(scaled.shape[1]) + self.factor.T @ scaled
        return block / diagonal - scaled @ np.linalg.solve(core, scaled.T @ block)


@dataclass(eq=False, repr=False)
class Sketched(Cached):
    """`Cached`, but with many labels the cost grows with the classes instead.

    `gram` is then a sketch of fixed rank. Coefficients that were solved for with it would
    overshoot with the exact kernel, so `apply` corrects them: in a few sweeps over the graph, it
    finds the exact kernel's function with the same fit to the labels. The refining rounds of one
    fit solve for much the same, so each starts from the sweeps before it.
    """

    kernel: Normalized
    _latest: tuple[Graph, Array, Sketch | None] | None = field(default=None, init=False)
    _span: Span | None = field(default=None, init=False)

    def gram(self, graph: Graph, nodes: Array, tol: float | None = None) -> Array:
        sketch, self._span = self._sketch(graph, nodes), None  # a new fit starts afresh
        return sketch.matrix() if sketch else super().gram(graph, nodes)

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        sketch = self._sketch(graph, nodes)
        if not sketch:
            return super().apply(graph, nodes, weights)
        wanted = sketch.times(weights)
        span = self._span or Span.empty(len(nodes))
        for _ in range(MOST_SWEEPS):
            combination = span.best_for(wanted)
            residual = wanted - span.images @ combination
            if (
                column_dots(residual, residual) <= RESIDUAL**2 * column_dots(weights, weights)
            ).all():
                self._span = span
                return span.on_graph(combination, graph.n_nodes).astype(float)
            if 4 * graph.n_nodes * len(combination) > column_budget():
                span = span.reduced_to(combination, graph.n_nodes)
            directions = sketch.solve(residual)
            swept = self._sweep(graph, nodes, directions)
            span = span.extended(directions, swept[nodes] + NOISE * directions, swept)
        system = super().gram(graph, nodes) + NOISE * np.eye(len(nodes))
        return super().apply(graph, nodes, np.linalg.solve(system, wanted))

    def _sketch(self, graph: Graph, nodes: Array) -> Sketch | None:
        """None where columns are quicker, or where no sketch of this rank is faithful."""
        if len(np.unique(nodes)) < max(len(nodes), MANY_LABELS) or graph.n_edges < MANY_EDGES:
            return None
        if not (self._latest and self._latest[0] is graph) or not np.array_equal(
            self._latest[1], nodes
        ):
            self._latest, self._span = (graph, nodes.copy(), self._nystroem(graph, nodes)), None
        return self._latest[2]

    def _nystroem(self, graph: Graph, nodes: Array) -> Sketch | None:
        random = np.random.default_rng(0)
        smoother = expand(lambda x: np.exp(-SMOOTHING_TIME * x), graph.interval, SMOOTHING_ERROR)
        probes = random.standard_normal((len(nodes), RANK))
        probes = self._at_labels(graph, nodes, probes, smoother)
        probes[:, 0] = 1  # so that the row sums, which tell how far the labels reach, are right
        basis = np.linalg.qr(probes)[0]
        checked = random.permutation(len(nodes))[:CHECKED_COLUMNS]
        own = np.arange(len(nodes))[:, None] == checked
        swept = self._at_labels(graph, nodes, np.hstack([basis, own]))
        images, exact = swept[:, :RANK], swept[:, RANK:]
        factor = _smooth_part(basis, images)
        # What all labels share tells no class from another, so it must not count.
        common = images[:, :1]
        informative = exact - common @ common[checked].T / (basis[:, 0] @ images[:, 0])
        error = np.linalg.norm((exact - factor @ factor[checked].T)[~own])
        return (
            Sketch(factor) if error <= LARGEST_ERROR * np.linalg.norm(informative[~own]) else None
        )

    def _at_labels(
        self, graph: Graph, nodes: Array, weights: Array, series: Series | None = None
    ) -> Array:
        parts = blocks(graph, np.arange(weights.shape[1]))
        swept = [self._sweep(graph, nodes, weights[:, part], series)[nodes] for part in parts]
        return np.hstack(swept, dtype=float)

    def _sweep(
        self, graph: Graph, nodes: Array, weights: Array, series: Series | None = None
    ) -> Array:
        """K[:, nodes] @ weights, or the same with another series in the spectral kernel's place."""
        polynomial = self.kernel.kernel
        assert isinstance(polynomial, Shortened)
        scale = self.kernel.scale(graph)[:, None].astype(np.float32)
        faint = 0 if series else polynomial.tol / scale.max() ** 2  # as in a single label's column
        series = series or polynomial.series
        sizes = np.abs(weights).max(axis=0) + 1e-30
        swept = graph.operator.apply(series, nodes, scale[nodes] * weights / sizes, np.inf, faint)
        swept *= scale
        swept *= sizes.astype(swept.dtype)
        return swept


def _smooth_part(basis: Array, images: Array) -> Array:
    """Nyström's factor of a matrix with a unit diagonal, less what the diagonal alone explains."""
    values, vectors = np.linalg.eigh(basis.T @ images)
    kept = values > 1e-4 * values[-1]  # the rest is rounding
    factor = images @ (vectors[:, kept] / np.sqrt(values[kept]))
    values, vectors = np.linalg.eigh(factor.T @ factor)
    own = max(len(factor) - values.sum(), 0) / (len(factor) - len(values))
    return factor @ (vectors * np.sqrt(np.maximum(1 - own / values, 0)))
