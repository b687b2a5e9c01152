"""The default model on Fashion-MNIST with 5 and with 200 labels a class."""

from collections.abc import Callable
from functools import partial
from itertools import product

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

    def measured(methods: dict[str, Callable[[Array], Array]], draws: int, per_class: int) -> Array:
        """Seconds and percent right. The methods take turns, as the machine's speed drifts."""
        runs = np.empty((draws, len(methods), 2))
        for trial, (place, method) in product(range(draws), enumerate(methods.values())):
            y = few_labels(truth, per_class, trial)
            seconds, labels = timed(partial(method, y))
            runs[trial, place] = seconds, 100 * (labels == truth)[y < 0].mean()
        for name, (seconds, right) in zip(methods, runs.mean(axis=0), strict=True):
            show(name, seconds, f"s, {right:.1f}% right")
        return runs.mean(axis=0)

    ours(few_labels(truth, 5))  # loads the compiled code
    for per_class, speed in ((5, 4), (200, 1)):
        case = f"{10 * per_class:,} labels"
        methods = {f"{case}: gbflow on the graph": ours, f"{case}: Poisson learning": poisson}
        own, theirs = measured(methods, DRAWS, per_class)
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
    measured({f"images to labels: {name}": method for name, method in from_images.items()}, 1, 5)
