"""The benchmarks' data: Zalando Research's Fashion-MNIST, and overlapping clusters."""

import gzip
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from sklearn.decomposition import PCA

from gbflow import GBFClassifier, Graph
from gbflow.arrays import Array
from gbflow.model.learners import Model
from gbflow.runs.steps.trials import draw

FOLDER = Path(os.environ.get("FASHION_MNIST", "/usr/share/datasets/fashion-mnist"))


@cache
def fashion_images() -> tuple[Array, Array]:
    if not FOLDER.is_dir():
        sys.exit(
            f"{FOLDER} is missing: apt-get install dataset-fashion-mnist, or set FASHION_MNIST."
        )

    def read(kind: str, offset: int) -> Array:
        files = (FOLDER / f"{part}-{kind}-ubyte.gz" for part in ("train", "t10k"))
        return np.concatenate(
            [np.frombuffer(gzip.decompress(f.read_bytes()), np.uint8, offset=offset) for f in files]
        )

    return read("images-idx3", 16).reshape(-1, 784), read("labels-idx1", 8).astype(int)


def principal_components(images: Array) -> Array:
    return PCA(50, random_state=0).fit_transform(images.astype(np.float32))


@cache
def fashion_graph() -> Graph:
    return Graph.from_points(principal_components(fashion_images()[0]), k=10)


def few_labels(truth: Array, per_class: int, trial: int = 0) -> Array:
    nodes = draw(truth, per_class, trial, 0, per_class=True)
    return np.where(np.isin(np.arange(len(truth)), nodes), truth, -1)


def clusters(rows: int) -> tuple[Array, Array]:
    """Ten Gaussian clusters that fill all 16 dimensions, the hard case for a neighbour search."""
    random = np.random.default_rng(0)
    centres, truth = random.normal(size=(10, 16)), np.arange(rows) % 10
    points = random.normal(size=(rows, 16))
    for code, centre in enumerate(centres):
        points[code::10] += centre
    return points, truth


def on_whole_graph(model: GBFClassifier, graph: Graph) -> Callable[[Array], Array]:
    """From y to labels, with a fitted model's coordinates and every row taking part in the fit."""
    fitted = model._result.model
    whole = Model(graph, fitted.points, preparation=fitted.preparation)
    return lambda y: whole.predict_codes(np.flatnonzero(y >= 0), y[y >= 0], {})
