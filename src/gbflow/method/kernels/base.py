"""The kernel interface, with sums, Schur-Hadamard products and positive multiples."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import InputError, require_number
from gbflow.machine import column_budget
from gbflow.method.graphs.graph import Graph


class Kernel(ABC):
    """A positive semi-definite kernel on a graph's nodes.

    A subclass needs `columns` alone. `*` is the Schur-Hadamard product and `+` the sum;
    a number stands for the constant kernel, as in `0.5 * (1 + kernel)`.

    Examples
    --------
    >>> class Identity(Kernel):
    ...     def columns(self, graph, nodes, tol=None):
    ...         return np.eye(graph.n_nodes)[:, nodes]
    >>> (0.5 * (1 + Identity())).columns(Graph([[0, 1], [1, 0]]), [0]).tolist()
    [[1.0], [0.5]]
    """

    __array_ufunc__ = None  # lets a NumPy scalar on the left defer to __rmul__

    @abstractmethod
    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        """K[:, nodes], of shape (n, N).

        Parameters
        ----------
        graph : Graph
        nodes : N node numbers, from 0
        tol : float or None
            No entry is off by more. None is as exact as double precision allows. An entry of a
            spectral kernel that is too small to tell from zero is zero, so noise decides nothing.
        """

    def peak(self, graph: Graph) -> float:
        """A bound on the entries, by which a product shares out its tolerance."""
        return 1.0

    def gram(self, graph: Graph, nodes: Array, tol: float | None = None) -> Array:
        """K[nodes, nodes], without holding all the columns at once."""
        parts = [self.columns(graph, nodes[part], tol)[nodes] for part in blocks(graph, nodes)]
        return np.hstack(parts, dtype=float)

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        """K[:, nodes] @ weights, without holding all the columns at once."""
        total = np.zeros((graph.n_nodes, weights.shape[1]))
        for part in blocks(graph, nodes):
            columns = self.columns(graph, nodes[part], tol)
            total += columns @ weights[part].astype(columns.dtype)
        return total

    def __mul__(self, other: "Kernel | float") -> "Kernel":
        if isinstance(other, Real):
            return Scaled(float(other), self)
        return Product(self, other) if isinstance(other, Kernel) else NotImplemented

    def __add__(self, other: "Kernel | float") -> "Kernel":
        if isinstance(other, Real):
            return Sum(self, Constant(float(other))) if other else self
        return Sum(self, other) if isinstance(other, Kernel) else NotImplemented

    def __truediv__(self, divisor: float) -> "Kernel":
        return self * (1 / divisor)

    __rmul__ = __mul__
    __radd__ = __add__


@dataclass(frozen=True)
class Constant(Kernel):
    value: float

    def __post_init__(self) -> None:
        require_number("A constant added to a kernel", self.value, at_least=0)

    def __repr__(self) -> str:
        return f"{self.value:g}"

    def peak(self, graph: Graph) -> float:
        return self.value

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        return np.full((graph.n_nodes, len(as_nodes(graph, nodes))), self.value)


@dataclass(frozen=True)
class Scaled(Kernel):
    factor: float
    kernel: Kernel

    def __post_init__(self) -> None:
        require_number("A kernel's factor", self.factor, at_least=0)

    def __repr__(self) -> str:
        return f"{self.factor:g} * {_bracketed(self.kernel)}"

    def peak(self, graph: Graph) -> float:
        return self.factor * self.kernel.peak(graph)

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        return self.factor * self.kernel.columns(graph, nodes, _share(tol, self.factor))

    def gram(self, graph: Graph, nodes: Array, tol: float | None = None) -> Array:
        return self.factor * self.kernel.gram(graph, nodes, _share(tol, self.factor))

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        return self.kernel.apply(graph, nodes, self.factor * weights, _share(tol, self.factor))


@dataclass(frozen=True)
class Sum(Kernel):
    left: Kernel
    right: Kernel

    def __repr__(self) -> str:
        return f"{self.left!r} + {self.right!r}"

    def peak(self, graph: Graph) -> float:
        return self.left.peak(graph) + self.right.peak(graph)

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        tol = _share(tol, 2)
        return self.left.columns(graph, nodes, tol) + self.right.columns(graph, nodes, tol)

    def gram(self, graph: Graph, nodes: Array, tol: float | None = None) -> Array:
        tol = _share(tol, 2)
        return self.left.gram(graph, nodes, tol) + self.right.gram(graph, nodes, tol)

    def apply(self, graph: Graph, nodes: Array, weights: Array, tol: float | None = None) -> Array:
        tol = _share(tol, 2)
        left = self.left.apply(graph, nodes, weights, tol)
        return left + self.right.apply(graph, nodes, weights, tol)


@dataclass(frozen=True)
class Product(Kernel):
    """The paper's feature augmentation: K(v, w) = left(v, w) right(v, w)."""

    left: Kernel
    right: Kernel

    def __repr__(self) -> str:
        return f"{_bracketed(self.left)} * {_bracketed(self.right)}"

    def peak(self, graph: Graph) -> float:
        return self.left.peak(graph) * self.right.peak(graph)

    def columns(self, graph: Graph, nodes: Any, tol: float | None = None) -> Array:
        left = self.left.columns(graph, nodes, tol and _share(tol, 3 * self.right.peak(graph)))
        right = self.right.columns(graph, nodes, tol and _share(tol, 3 * self.left.peak(graph)))
        return left * right


def as_nodes(graph: Graph, nodes: Any) -> Array:
    """Node numbers as a vector, checked against the graph."""
    if not isinstance(graph, Graph):
        raise InputError(f"Expected a Graph, not {type(graph).__name__}. Use Graph(adjacency).")
    nodes = np.atleast_1d(nodes)
    if nodes.ndim != 1 or (nodes.size and nodes.dtype.kind not in "iu"):
        raise InputError("Nodes must be a list of whole numbers; for a mask use np.flatnonzero.")
    outside = nodes[(nodes < 0) | (nodes >= graph.n_nodes)]
    if len(outside):
        raise InputError(f"There is no node {outside[0]}: they run from 0 to {graph.n_nodes - 1}.")
    return nodes.astype(np.intp, copy=False)


def blocks(graph: Graph, nodes: Array) -> list[slice]:
    """Slices of `nodes` whose columns fit in the memory budget with their working copies."""
    width = max(1, column_budget() // (2 * 8 * graph.n_nodes))
    width -= width % 64 if width > 64 else 0  # whole panels of the recurrence
    return [slice(start, start + width) for start in range(0, len(nodes), width)]


def _share(tol: float | None, parts: float) -> float | None:
    return tol / parts if tol and parts else tol


def _bracketed(kernel: Kernel) -> str:
    return f"({kernel!r})" if isinstance(kernel, Sum) else repr(kernel)
