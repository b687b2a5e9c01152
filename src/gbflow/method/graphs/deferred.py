"""The neighbour graph of a large table, which is built only if something asks for its edges."""

from functools import cached_property

from gbflow.arrays import Array, Sparse
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.origin import Origin, fingerprint
from gbflow.method.graphs.points import as_points, require_shape

DEFERRED_ABOVE = 50_000  # rows; up to here, a sample would save less than half of the time


class DeferredGraph(Graph):
    """`Graph.from_points`, put off until its edges are needed."""

    deferred = True
    origin: Origin

    def __init__(
        self,
        points: Array,
        k: int,
        laplacian: str = "normalized",
        *,
        solver: str = "auto",
        seed: int = 0,
    ) -> None:
        require_shape("k", k)
        self._configure(laplacian, solver)
        self.points = as_points(points)
        self.origin = Origin(fingerprint(self.points), int(k), seed)

    def __repr__(self) -> str:
        return f"Graph({self.n_nodes:,} nodes, {self.origin.k} neighbours, {self.kind} Laplacian)"

    @property
    def n_nodes(self) -> int:
        return len(self.points)

    @cached_property
    def adjacency(self) -> Sparse:
        return self._whole.adjacency

    @cached_property
    def radii(self) -> Array | None:  # type: ignore[override]
        return self._whole.radii

    @cached_property
    def recall(self) -> float | None:  # type: ignore[override]
        return self._whole.recall

    @cached_property
    def _whole(self) -> Graph:
        return self.among(slice(None))

    def among(self, rows: Array | slice) -> Graph:
        """The same kind of graph on some of the points."""
        return Graph.from_points(self.points[rows], k=self.origin.k, seed=self.origin.seed)


def neighbour_graph(
    points: Array, k: int, laplacian: str = "normalized", *, solver: str = "auto", seed: int = 0
) -> Graph:
    """The k-nearest-neighbour graph, deferred if the points are many."""
    if len(points) > DEFERRED_ABOVE:
        return DeferredGraph(points, k, laplacian, solver=solver, seed=seed)
    return Graph.from_points(points, k=k, laplacian=laplacian, solver=solver, seed=seed)
