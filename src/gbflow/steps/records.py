"""A graph to and from the plain record in which it passes between steps."""

from gbflow.config.keys import Record
from gbflow.graphs.graph import Graph
from gbflow.graphs.spectrum import Spectrum


def graph_record(graph: Graph) -> Record:
    return {key: getattr(graph, key) for key in ("adjacency", "kind", "solver", "radii", "recall")}


def graph_from(record: Record, spectrum: Record | None = None) -> Graph:
    graph = Graph(record["adjacency"], record["kind"], solver=record["solver"])
    graph.radii, graph.recall = record["radii"], record["recall"]
    graph.known_spectrum = Spectrum(**spectrum) if spectrum else None
    return graph
