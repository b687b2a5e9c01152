"""What the steps before a fit hand on."""

from dataclasses import dataclass
from typing import Self, TypeAlias

from gbflow.arrays import Array, Sparse
from gbflow.graphs.graph import Graph
from gbflow.graphs.origin import Origin
from gbflow.graphs.spectrum import Spectrum

PriorValues: TypeAlias = dict[str, Array]  # by the prior's name
KernelMatrices: TypeAlias = dict[str, Array]  # by `kernel_key`


@dataclass(frozen=True, eq=False)
class StoredGraph:
    """A graph, without what can be computed from it."""

    adjacency: Sparse
    kind: str
    solver: str
    radii: Array | None
    recall: float | None
    origin: Origin | None = None

    @classmethod
    def of(cls, graph: Graph) -> Self:
        return cls(
            graph.adjacency, graph.kind, graph.solver, graph.radii, graph.recall, graph.origin
        )

    def restored(self, spectrum: Spectrum | None = None) -> Graph:
        graph = Graph(self.adjacency, self.kind, solver=self.solver)
        graph.radii, graph.recall, graph.origin = self.radii, self.recall, self.origin
        graph.known_spectrum = spectrum
        return graph
