"""Kernels on feature maps ψ: K(v, w) = K_F(ψ(v), ψ(w))."""

from abc import abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import InputError, require_number
from gbflow.machine import in_bands
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.points import as_points
from gbflow.method.kernels.base import Kernel, as_nodes

CHUNK_ENTRIES = 2**17  # keeps the temporaries in the cache
PRODUCT_CHUNK_ENTRIES = 2**19  # a matrix product needs taller bands
PRODUCTS_FROM, GRAM_PRODUCTS_FROM = 10**7, 10**6  # entries; fewer take no time worth saving
EXACT = 1e-12  # the error of an entry, where no tolerance is given
METRICS = ("sqeuclidean", "cityblock")


class FeatureKernel(Kernel):
    """A kernel whose entries are computed directly from one value or vector for each node."""

    values: Any

    @abstractmethod
    def between(self, rows: Array | slice, nodes: Array) -> Array:
        """K[rows, nodes]."""

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        return self._in_bands(graph, self._checked(graph, nodes), None)

    def gram(self, graph: Graph, nodes: Array, tol: float | None = None) -> Array:
        return self.between(nodes, self._checked(graph, nodes))

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        return self._in_bands(graph, self._checked(graph, nodes), weights)

    def _in_bands(self, graph: Graph, nodes: Array, weights: Array | None) -> Array:
        result = np.empty((graph.n_nodes, len(nodes) if weights is None else weights.shape[1]))

        def fill(rows: slice) -> None:
            band = self.between(rows, nodes)
            result[rows] = band if weights is None else band @ weights

        in_bands(fill, graph.n_nodes, max(64, CHUNK_ENTRIES // max(len(nodes), 1)))
        return result

    def _checked(self, graph: Graph, nodes: Any) -> Array:
        nodes = as_nodes(graph, nodes)
        _require_one_per_node(self.values, graph)
        return nodes


@dataclass(frozen=True, eq=False)
class Partition(FeatureKernel):
    """1 within a group and `alpha` between groups.

    Parameters
    ----------
    values : one group name or number for each node
    alpha : float
        From -1/(k - 1) to 1, for k groups.

    Examples
    --------
    >>> Partition(["a", "a", "b"], alpha=0.2).columns(Graph(np.ones((3, 3))), [0]).tolist()
    [[1.0], [1.0], [0.2]]
    """

    values: Any = field(repr=False)
    alpha: float = 0.0

    def __post_init__(self) -> None:
        groups = int(self.groups.max()) + 1
        name = f"For a positive semi-definite kernel on {groups} groups, alpha"
        require_number(name, self.alpha, at_least=-1 / max(groups - 1, 1), at_most=1)

    @cached_property
    def groups(self) -> Array:
        values = np.asarray(self.values)
        if values.ndim != 1 or not len(values):
            raise InputError(f"A prior needs one value for each node, not shape {values.shape}.")
        if values.dtype.kind == "f" and np.isnan(values).any():
            raise InputError("A prior holds NaN. Give those nodes a group.")
        return np.unique(
            values.astype(str) if values.dtype == object else values, return_inverse=True
        )[1]

    def between(self, rows: Array | slice, nodes: Array) -> Array:
        return np.where(self.groups[rows, None] == self.groups[nodes], 1.0, self.alpha)


@dataclass(frozen=True, eq=False)
class Binary(Partition):
    """The paper's kernel [[1, alpha], [alpha, 1]] on a prior with two values.

    Parameters
    ----------
    values : one of two values for each node
    alpha : float
        From -1, where a label speaks against its class on the other side, to 1.

    Examples
    --------
    >>> Binary([1, 1, -1]).columns(Graph(np.ones((3, 3))), [0]).tolist()
    [[1.0], [1.0], [-1.0]]
    """

    alpha: float = -1.0

    def __post_init__(self) -> None:
        if self.groups.max() > 1:
            raise InputError(
                f"A binary prior has two values, but this one has {self.groups.max() + 1}. "
                "Use Partition for more groups, or Similarity for measurements."
            )
        super().__post_init__()


@dataclass(frozen=True, eq=False)
class Similarity(FeatureKernel):
    """exp(-alpha ‖ψ(v) - ψ(w)‖²), or with metric="cityblock" exp(-alpha ‖ψ(v) - ψ(w)‖₁).

    Parameters
    ----------
    values : (n,) or (n, d) array
        The feature map ψ.
    alpha : float
        The larger, the narrower the kernel.
    metric : "sqeuclidean" or "cityblock"

    Examples
    --------
    >>> Similarity([0, 1, 2], alpha=1).columns(Graph(np.ones((3, 3))), [0]).round(3).tolist()
    [[1.0], [0.368], [0.018]]
    """

    values: Any = field(repr=False)
    alpha: float = 1.0
    metric: str = "sqeuclidean"

    def __post_init__(self) -> None:
        require_number("A similarity kernel's alpha", self.alpha, at_least=0)
        if self.metric not in METRICS:
            raise InputError(f"The metric must be one of {METRICS}, not {self.metric!r}.")
        object.__setattr__(self, "values", as_points(self.values, "A similarity kernel's values"))

    def between(self, rows: Array | slice, nodes: Array) -> Array:
        from scipy.spatial.distance import cdist

        block = cdist(self.values[rows], self.values[nodes], self.metric)
        block *= -self.alpha
        return np.exp(block, out=block)

    def gram(self, graph: Graph, nodes: Array, tol: float | None = None) -> Array:
        factors = self._factors(nodes, self._checked(graph, nodes), None, GRAM_PRODUCTS_FROM)
        if not factors:
            return super().gram(graph, nodes)
        block = factors[0] @ factors[1]
        return np.exp(block, out=block)

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        factors = self._factors(slice(None), self._checked(graph, nodes), tol, PRODUCTS_FROM)
        if not factors:
            return super().apply(graph, nodes, weights)
        left, right = factors
        result, weights = np.empty((len(left), weights.shape[1])), weights.astype(left.dtype)

        def fill(rows: slice) -> None:
            band = left[rows] @ right
            result[rows] = np.exp(band, out=band) @ weights

        in_bands(fill, len(left), max(64, PRODUCT_CHUNK_ENTRIES // len(nodes)))
        return result

    def _factors(
        self, rows: Array | slice, nodes: Array, tol: float | None, fewest: int
    ) -> tuple[Array, Array] | None:
        """Two matrices whose product is log K[rows, nodes], in the least precision that `tol`
        allows. None if a product would be too coarse, or has under the `fewest` entries.
        """
        first, second = self.values[rows], self.values[nodes]
        if self.metric != "sqeuclidean" or len(first) * len(second) < fewest:
            return None
        centre = second.mean(axis=0, dtype=float)
        first, second = ((side - centre) * np.sqrt(self.alpha) for side in (first, second))
        first_squares, second_squares = (first**2).sum(axis=1), (second**2).sum(axis=1)
        rounding = (tol or EXACT) / (8 * (1 + second_squares.max()))
        if rounding < np.finfo(float).eps:
            return None
        precision = float if rounding < np.finfo(np.float32).eps else np.float32
        left = np.column_stack([2 * first, -first_squares, -np.ones(len(first))])
        right = np.column_stack([second, np.ones(len(second)), second_squares])
        return left.astype(precision), right.T.astype(precision, order="C")


@dataclass(frozen=True, eq=False)
class FeatureGraph(Kernel):
    """The general case: `kernel` on another graph, where node v sits at `node_map[v]`.

    Parameters
    ----------
    graph : Graph
        The feature graph.
    kernel : Kernel
        A kernel on it.
    node_map : (n,) integers
        For each node of the data's graph, its node in the feature graph.

    Examples
    --------
    >>> from gbflow import Spline
    >>> kernel = FeatureGraph(Graph([[0, 1], [1, 0]]), Spline(1), node_map=[0, 0, 1])
    >>> kernel.columns(Graph(np.ones((3, 3))), [0]).round(3).tolist()
    [[0.667], [0.667], [0.333]]
    """

    graph: Graph
    kernel: Kernel
    node_map: Any = field(repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "node_map", as_nodes(self.graph, self.node_map))

    def peak(self, graph: Graph) -> float:
        return self.kernel.peak(self.graph)

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        return self.kernel.columns(self.graph, self._images(graph, nodes), tol)[self.node_map]

    def gram(self, graph: Graph, nodes: Array, tol: float | None = None) -> Array:
        images, inverse = np.unique(self._images(graph, nodes), return_inverse=True)
        return self.kernel.gram(self.graph, images, tol)[np.ix_(inverse, inverse)]

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        images, inverse = np.unique(self._images(graph, nodes), return_inverse=True)
        merged = np.zeros((len(images), weights.shape[1]))
        np.add.at(merged, inverse, weights)
        return self.kernel.apply(self.graph, images, merged, tol)[self.node_map]

    def _images(self, graph: Graph, nodes: Any) -> Array:
        nodes = as_nodes(graph, nodes)
        _require_one_per_node(self.node_map, graph)
        return self.node_map[nodes]


def _require_one_per_node(values: Any, graph: Graph) -> None:
    if len(values) != graph.n_nodes:
        raise InputError(
            f"A feature has {len(values):,} values, but the graph has {graph.n_nodes:,} nodes. "
            "Give one for each node, in the graph's order."
        )
