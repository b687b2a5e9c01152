"""The default model on a million rows and on ten million, with a small class among them."""

import faiss
import numpy as np

from benchmarks.data import clusters, few_labels, on_whole_graph
from benchmarks.measure import in_own_process, show, target, timed
from gbflow import GBFClassifier, Graph
from gbflow.arrays import Array
from gbflow.method.graphs.neighbours import Neighbours
from gbflow.method.graphs.origin import Origin, fingerprint
from gbflow.method.graphs.points import neighbour_adjacency, radii
from gbflow.model.tuning import NEIGHBOURS

MILLION, SMALL_CLASS = 1_000_000, 10


def table(rows: int) -> tuple[Array, Array, Array]:
    """The clusters, of which a thousandth is moved away as a class of its own."""
    points, truth = clusters(rows)
    small = slice(0, None, 1000)
    points[small, :8] += 4
    truth[small] = SMALL_CLASS
    return points, truth, few_labels(truth, 10)


def fit(rows: int) -> tuple[float, float, float]:
    """Seconds, accuracy, and the share of the small class that is found."""
    points, _, y = table(20_000)
    GBFClassifier().fit(points, y)  # so that loading code is not timed
    points, truth, y = table(rows)
    seconds, labels = timed(lambda: GBFClassifier().fit(points, y).transduction_)
    right = labels == truth
    return seconds, 100 * right[y < 0].mean(), 100 * right[(y < 0) & (truth == SMALL_CLASS)].mean()


def peer() -> tuple[float, float]:
    """faiss's seconds for the graph alone, and the accuracy of a fit on all of that graph."""
    points, truth, y = table(MILLION)
    model = GBFClassifier().fit(points, y)
    points = model._result.model.points

    def search() -> tuple[Array, Array]:
        index = faiss.IndexHNSWFlat(points.shape[1], 16)
        index.add(points)
        return index.search(points, NEIGHBOURS + 1)

    seconds, (squares, found) = timed(search)
    neighbours = Neighbours(found[:, 1:], np.sqrt(squares[:, 1:], dtype=float), 1)
    graph = Graph(neighbour_adjacency(neighbours))
    graph.radii, graph.origin = radii(neighbours), Origin(fingerprint(points), NEIGHBOURS, 0)
    return seconds, 100 * (on_whole_graph(model, graph)(y) == truth)[y < 0].mean()


def main() -> None:
    (theirs, whole), _ = in_own_process(peer)
    show("faiss's HNSW, building and searching a million rows", theirs, "s")
    show("a fit on the whole of that graph", whole, "% right")
    times = []
    for rows in (MILLION, 10 * MILLION):
        (seconds, accuracy, found), gigabytes = in_own_process(fit, rows)
        times.append(seconds)
        show(f"{rows:,} rows", seconds, f"s, {gigabytes:.2f} GB, {accuracy:.1f}% right")
        target(f"percent of the small class found in {rows:,} rows", found, at_least=95)
        if rows == MILLION:
            target("times as fast as faiss's graph alone", theirs / seconds, at_least=10)
            target("points lost against the whole graph", whole - accuracy, at_most=1)
    target("ten million rows, in runs of a million", times[1] / times[0], at_most=12)
    target("gigabytes for ten million rows", gigabytes, at_most=8)
