"""What sampling costs in accuracy on real data: Fashion-MNIST, shifted to half a million images."""

from itertools import product

import numpy as np

from benchmarks.data import fashion_images, few_labels, on_whole_graph
from benchmarks.measure import show, target, timed
from gbflow import GBFClassifier, Graph
from gbflow.arrays import Array
from gbflow.model.tuning import NEIGHBOURS

IMAGES, PER_CLASS, DRAWS = 500_000, 10, 3


def shifted() -> tuple[Array, Array]:
    """The images moved by up to a pixel each way."""
    images, truth = fashion_images()
    framed = np.pad(images.reshape(-1, 28, 28), [(0, 0), (1, 1), (1, 1)])
    moved = [framed[:, y : y + 28, x : x + 28] for y, x in product((1, 0, 2), repeat=2)]
    return np.concatenate(moved)[:IMAGES].reshape(IMAGES, -1), np.tile(truth, 9)[:IMAGES]


def main() -> None:
    images, truth = shifted()
    draws = [few_labels(truth, PER_CLASS, trial) for trial in range(DRAWS)]

    def accuracy(labels: Array, y: Array) -> float:
        return 100 * (labels == truth)[y < 0].mean()

    sampled = []
    for y in draws:
        seconds, model = timed(lambda y=y: GBFClassifier().fit(images, y))
        sampled.append(accuracy(model.transduction_, y))
    show("the default fit, on a sample", seconds, f"s, {np.mean(sampled):.1f}% right")
    building, graph = timed(lambda: Graph.from_points(model._result.model.points, k=NEIGHBOURS))
    fit = on_whole_graph(model, graph)
    whole = [accuracy(fit(y), y) for y in draws]
    show("the whole graph alone", building, f"s; a fit on it is {np.mean(whole):.1f}% right")
    target("points lost by sampling", np.mean(whole) - np.mean(sampled), at_most=1)
