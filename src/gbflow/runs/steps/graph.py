"""The graph of a data set."""

from collections.abc import Callable
from typing import Any

from gbflow.data.dataset import Dataset
from gbflow.method.graphs.deferred import neighbour_graph
from gbflow.method.graphs.graph import Graph
from gbflow.model.tuning import NEIGHBOURS
from gbflow.runs.config.keys import GRAPH_SHAPES
from gbflow.runs.config.settings import GraphSettings
from gbflow.runs.steps.records import StoredGraph


def graph(settings: GraphSettings, data: Dataset) -> StoredGraph:
    if data.adjacency is not None:
        laplacian, solver = settings.get("laplacian", "normalized"), settings.get("solver", "auto")
        return StoredGraph.of(Graph(data.adjacency, laplacian, solver=solver))
    assert data.points is not None
    options: dict[str, Any] = {key: value for key, value in settings.items() if key != "whole"}
    if settings.keys().isdisjoint(GRAPH_SHAPES):
        options["k"] = NEIGHBOURS
    build: Callable[..., Graph]
    build = Graph.from_points if settings["whole"] or "k" not in options else neighbour_graph
    return StoredGraph.of(build(data.points, **options))
