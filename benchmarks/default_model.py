"""The default model on Fashion-MNIST with 5 and with 200 labels a class."""

from collections.abc import Callable

import graphlearning
import numpy as np
from scipy import sparse
from sklearn.semi_supervised import LabelSpreading

from benchmarks.data import fashion_graph, fashion_images, few_labels, principal_components
from benchmarks.measure import show, target, timed
from gbflow import GBFClassifier
from gbflow.arrays import Array

DRAWS = 3


def main() -> None:
    images, truth = fashion_images()
    weights = sparse.csr_matrix(fashion_graph().adjacency)

    def ours(y: Array) -> Array:
        return GBFClassifier().fit(None, y, graph=weights).transduction_

    def poisson(y: Array, graph: sparse.csr_matrix = weights) -> Array:
        return graphlearning.ssl.poisson(graph).fit_predict(np.flatnonzero(y >= 0), y[y >= 0])

    def measured(
        name: str, method: Callable[[Array], Array], draws: int, per_class: int = 5
    ) -> Array:
        runs = []
        for y in (few_labels(truth, per_class, trial) for trial in range(draws)):
            seconds, labels = timed(lambda y=y: method(y))
            runs.append((seconds, 100 * (labels == truth)[y < 0].mean()))
        means = np.mean(runs, axis=0)
        show(name, means[0], f"s, {means[1]:.1f}% right")
        return means

    ours(few_labels(truth, 5))  # loads the compiled code
    for per_class, speed in ((5, 4), (200, 1)):
        case = f"{10 * per_class:,} labels"
        own = measured(f"{case}: gbflow on the graph", ours, DRAWS, per_class)
        theirs = measured(f"{case}: Poisson learning", poisson, DRAWS, per_class)
        target(f"{case}: times as fast as Poisson", theirs[0] / own[0], at_least=speed)
        target(f"{case}: points more accurate than Poisson", own[1] - theirs[1], at_least=0)

    spreading = LabelSpreading(kernel="knn", n_neighbors=10, alpha=0.9, max_iter=1000, n_jobs=-1)
    from_images = {
        "gbflow": lambda y: GBFClassifier().fit(images, y).transduction_,
        "GraphLearning": lambda y: poisson(
            y, graphlearning.weightmatrix.knn(principal_components(images), 10)
        ),
        "LabelSpreading": lambda y: spreading.fit(principal_components(images), y).transduction_,
    }
    for name, method in from_images.items():
        measured(f"images to labels: {name}", method, 1)
