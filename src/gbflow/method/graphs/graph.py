"""The graph, which owns its Laplacian and what has been computed from it."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from gbflow.arrays import Array, Sparse
from gbflow.errors import InputError, suggest
from gbflow.machine import require_memory
from gbflow.method.graphs import points as point_graphs
from gbflow.method.graphs.adjacency import as_adjacency
from gbflow.method.graphs.laplacians import LAPLACIANS, generalized
from gbflow.method.graphs.neighbours import nearest_others
from gbflow.method.graphs.origin import Origin, fingerprint
from gbflow.method.graphs.spectrum import Spectrum, full_spectrum, signed

if TYPE_CHECKING:
    from gbflow.method.solvers.operator import Operator

DENSE_UP_TO = 2_000
SOLVERS = ("auto", "dense", "sparse")
Value = TypeVar("Value")


class Graph:
    """An undirected weighted graph with a Laplacian.

    Parameters
    ----------
    adjacency : (n, n) array, SciPy sparse matrix or networkx graph
        Self-loops are dropped. An edge given both ways keeps its larger weight.
    laplacian : "normalized", "standard" or "adjacency"
    solver : "auto", "dense" or "sparse"
        Whether kernels come from n × n matrices or from sparse products.
        "auto" is dense up to 2,000 nodes.

    Examples
    --------
    >>> path = Graph([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    >>> path
    Graph(3 nodes, 2 edges, normalized Laplacian)
    >>> path.degrees.tolist()
    [1.0, 2.0, 1.0]
    """

    deferred = False  # whether the edges wait to be found until they are needed

    def __init__(self, adjacency: Any, laplacian: str = "normalized", *, solver: str = "auto"):
        self._configure(laplacian, solver)
        self.adjacency: Sparse = as_adjacency(adjacency)
        self.radii: Array | None = None  # of a k-nearest-neighbour graph
        self.recall: float | None = None  # likewise
        self.origin: Origin | None = None  # likewise

    def _configure(self, laplacian: str, solver: str) -> None:
        if not isinstance(laplacian, str):
            raise InputError("For a Laplacian of your own use Graph.from_laplacian(matrix).")
        if laplacian not in LAPLACIANS:
            raise InputError(f"Unknown Laplacian {laplacian!r}. {suggest(laplacian, LAPLACIANS)}")
        if solver not in SOLVERS:
            raise InputError(f"Unknown solver {solver!r}. {suggest(solver, SOLVERS)}")
        self.kind = laplacian
        self.solver = solver
        self.known_spectrum: Spectrum | None = None
        self._memory: dict[Hashable, Any] = {}

    @classmethod
    def from_points(
        cls,
        points: Any,
        *,
        k: int | None = None,
        radius: float | None = None,
        gaussian: float | None = None,
        laplacian: str = "normalized",
        solver: str = "auto",
        seed: int = 0,
    ) -> "Graph":
        """A similarity graph on points, which are used unscaled.

        Parameters
        ----------
        points : (n, d) array
        k : int
            Join each point to its `k` nearest. This is the default, with 10.
        radius : float
            Or join each point to all within this distance.
        gaussian : float
            Or join all points, with the weight exp(-gaussian d²) at distance d.
        laplacian, solver : as for `Graph`
        seed : int
            For the approximate neighbour search on many points.

        Examples
        --------
        >>> Graph.from_points([[0.0], [0.1], [5.0], [5.1]], radius=1).components.tolist()
        [0, 0, 1, 1]
        """
        choices = {"k": k, "radius": radius, "gaussian": gaussian}
        given = {name: value for name, value in choices.items() if value is not None}
        if len(given) > 1:
            raise InputError(f"Give one of k, radius and gaussian, not {' and '.join(given)}.")
        for name, value in given.items():
            point_graphs.require_shape(name, value)
        points = point_graphs.as_points(points)
        if radius is not None:
            return cls(point_graphs.radius_adjacency(points, radius), laplacian, solver=solver)
        if gaussian is not None:
            return cls(point_graphs.gaussian_adjacency(points, gaussian), laplacian, solver=solver)
        k = min(k or 10, len(points) - 1)
        size = 2 * k * len(points) * point_graphs.BYTES_PER_EDGE
        require_memory(size, f"A graph of {len(points):,} points with k={k:,}", "Lower k.")
        neighbours = nearest_others(points, k, seed)
        graph = cls(point_graphs.neighbour_adjacency(neighbours), laplacian, solver=solver)
        graph.radii, graph.recall = point_graphs.radii(neighbours), neighbours.recall
        graph.origin = Origin(fingerprint(points), int(k), seed)
        return graph

    @classmethod
    def from_laplacian(cls, laplacian: Any, *, solver: str = "auto") -> "Graph":
        """The graph of a generalized Laplacian.

        Parameters
        ----------
        laplacian : (n, n) array or SciPy sparse matrix
            Symmetric, and not positive off the diagonal.
        solver : as for `Graph`

        Examples
        --------
        >>> Graph.from_laplacian([[3, -2], [-2, 2]])
        Graph(2 nodes, 1 edges, generalized Laplacian)
        """
        matrix, adjacency = generalized(laplacian)
        graph = cls(adjacency, solver=solver)
        graph.kind, graph.laplacian = "generalized", matrix
        return graph

    def built_from(self, points: Array) -> bool:
        """Whether this is the nearest-neighbour graph of these very points."""
        return self.origin is not None and self.origin.points == fingerprint(points)

    def __repr__(self) -> str:
        return f"Graph({self.n_nodes:,} nodes, {self.n_edges:,} edges, {self.kind} Laplacian)"

    def __getstate__(self) -> dict[str, Any]:
        # Factorizations cannot be pickled, and all of this can be computed again.
        state = self.__dict__ | {"_memory": {}}
        state.pop("operator", None)
        return state

    @property
    def n_nodes(self) -> int:
        return int(self.adjacency.shape[0])

    @property
    def n_edges(self) -> int:
        return int(self.adjacency.nnz // 2)

    @property
    def dense(self) -> bool:
        return self.solver == "dense" or (self.solver == "auto" and self.n_nodes <= DENSE_UP_TO)

    @cached_property
    def degrees(self) -> Array:
        return np.asarray(self.adjacency.sum(axis=1))

    @cached_property
    def laplacian(self) -> Sparse:
        return LAPLACIANS[self.kind](self.adjacency)

    @cached_property
    def components(self) -> Array:
        """Each node's connected component, numbered from the largest."""
        from scipy.sparse.csgraph import connected_components

        # On a symmetric matrix the strong components are the same, and need no transpose.
        found = connected_components(self.adjacency, connection="strong")[1]
        _, first, sizes = np.unique(found, return_index=True, return_counts=True)
        return np.argsort(np.lexsort((first, -sizes)))[found]

    @cached_property
    def interval(self) -> tuple[float, float]:
        """Bounds on the Laplacian's eigenvalues."""
        if self.kind == "normalized":
            return 0.0, 2.0
        if self.kind == "standard":
            return 0.0, 2 * float(self.degrees.max()) or 1.0
        if self.n_nodes < 100:
            values = self.spectrum().values
            return float(values[0]) - 1e-9, float(values[-1]) + 1e-9
        from gbflow.method.solvers.eigen import extreme_eigenvalues

        return extreme_eigenvalues(self.laplacian)

    @cached_property
    def operator(self) -> "Operator":
        from gbflow.method.solvers.operator import Operator

        return Operator(self.laplacian, self.interval)

    def spectrum(self, count: int | None = None) -> Spectrum:
        """The Laplacian's eigenpairs, as `values` and `vectors`. They are computed once.

        Parameters
        ----------
        count : int or None
            How many of the lowest; None gives all.

        Examples
        --------
        >>> Graph([[0, 1], [1, 0]]).spectrum().values.round(9).tolist()[1]
        2.0
        """
        if count is not None and count < 1:
            raise InputError(f"The number of eigenvectors must be positive, not {count}.")
        count = min(count or self.n_nodes, self.n_nodes)
        if self.known_spectrum is None or len(self.known_spectrum.values) < count:
            if self.dense or 6 * (count + 3) > self.n_nodes:
                self.known_spectrum = full_spectrum(self.laplacian)
            else:
                self.known_spectrum = self._partial_spectrum(count)
        return self.known_spectrum.lowest(count)

    def remember(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Keep something derived from this graph alone; only the latest few are kept."""
        value = self._memory.pop(key) if key in self._memory else compute()
        self._memory = dict(list(self._memory.items())[-5:]) | {key: value}
        return value

    def _partial_spectrum(self, count: int) -> Spectrum:
        from gbflow.method.solvers.eigen import lowest_eigenpairs

        what = f"{count:,} eigenvectors of {self.n_nodes:,} nodes"
        require_memory(12 * 8 * count * self.n_nodes, what, "Ask for fewer.")
        null = self._null_vectors(count)
        zeros = np.zeros(null.shape[1])
        if len(zeros) == count:
            return Spectrum(zeros, null)
        values, vectors = lowest_eigenpairs(self.operator, count - len(zeros), null)
        return Spectrum(np.concatenate([zeros, values]), np.hstack([null, signed(vectors)]))

    def _null_vectors(self, most: int) -> Array:
        """The eigenvectors for zero that are known in closed form: one for each component."""
        if self.kind not in ("normalized", "standard"):
            return np.empty((self.n_nodes, 0))
        count = min(most, self.components.max() + 1)
        vectors = (self.components[:, None] == np.arange(count)).astype(float)
        if self.kind == "normalized":
            vectors *= np.sqrt(np.where(self.degrees > 0, self.degrees, 1))[:, None]
        return vectors / np.linalg.norm(vectors, axis=0)


def as_graph(source: Any) -> Graph:
    return source if isinstance(source, Graph) else Graph(source)
