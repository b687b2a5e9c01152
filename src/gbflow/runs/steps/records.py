"""What the steps before a fit hand on."""

from dataclasses import dataclass
from typing import Self, TypeAlias

from gbflow.arrays import Array, Sparse
from gbflow.method.graphs.deferred import DeferredGraph
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.origin import Origin
from gbflow.method.graphs.spectrum import Spectrum

PriorValues: TypeAlias = dict[str, Array]  # by the prior's name
KernelMatrices: TypeAlias = dict[str, Array]  # by `kernel_key`


@dataclass(frozen=True, eq=False)
class StoredGraph:
    """A graph, without what can be computed from it."""

    adjacency: Sparse | None  # None for a deferred graph, which keeps its points instead
    kind: str
    solver: str
    radii: Array | None
    recall: float | None
    origin: Origin | None = None
    points: Array | None = None

    @classmethod
    def of(cls, graph: Graph) -> Self:
        if isinstance(graph, DeferredGraph):
            return cls(None, graph.kind, graph.solver, None, None, graph.origin, graph.points)
        return cls(
            graph.adjacency, graph.kind, graph.solver, graph.radii, graph.recall, graph.origin
        )

    def restored(self, spectrum: Spectrum | None = None) -> Graph:
        if self.points is None or self.origin is None:
            graph = Graph(self.adjacency, self.kind, solver=self.solver)
            graph.radii, graph.recall, graph.origin = self.radii, self.recall, self.origin
        else:
            k, seed = self.origin.k, self.origin.seed
            graph = DeferredGraph(self.points, k, self.kind, solver=self.solver, seed=seed)
        graph.known_spectrum = spectrum
        return graph
