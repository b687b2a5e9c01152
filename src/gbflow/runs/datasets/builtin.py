"""The paper's four data sets: the author's files, or stand-ins that need no network."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import numpy as np

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.errors import InputError
from gbflow.runs.config import originals
from gbflow.runs.config.settings import DatasetSettings

PER_CLASS = 300
UCI = Path(__file__).parent / "uci"
POSITIVE_CLASS = {"wbc": "positive", "ionosphere": "g"}


def load_builtin(settings: DatasetSettings, download: Path | None) -> Dataset:
    name = settings["data"]["dataset"]
    if download:
        points, positive = _original(download)
        note = f"The author's file {download.name}."
    elif name in POSITIVE_CLASS:
        cells = np.loadtxt(UCI / f"{name}.csv", str, delimiter=",")
        points, positive = cells[:, :-1].astype(float), cells[:, -1] == POSITIVE_CLASS[name]
        note = "The table of the UCI Machine Learning Repository (CC BY 4.0), in KEEL's form."
    else:
        random = np.random.default_rng([settings["seed"], originals.SYNTHETIC.index(name)])
        points, positive = _shuffled(random, *SHAPES[name](random))
        note = f"A fresh draw with seed {settings['seed']}."
    if settings["data"].get("scale") == "auto":
        from gbflow.data.coordinates.encoder import coordinates_of

        points = coordinates_of(points)
    return Dataset(name, ["-1", "+1"], positive.astype(int), points, notes=[note])


def _original(path: Path) -> tuple[Array, Array]:
    from scipy.io import loadmat

    if hashlib.sha256(path.read_bytes()).hexdigest() != originals.SHA256[path.name]:
        raise InputError(f"{path} is damaged. Delete it and run again; it will be fetched anew.")
    content = loadmat(path)
    return content["nodes"].astype(float), content["label"].ravel() > 0


def _arc(random: np.random.Generator, radius: float, noise: float, span: float) -> Array:
    angles = random.uniform(0, span, PER_CLASS)
    radii = random.normal(radius, noise, PER_CLASS)
    return radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def _two_moons(random: np.random.Generator) -> tuple[Array, Array]:
    centre = np.array([-1, -0.4])
    return centre + _arc(random, 1.93, 0.2, np.pi), -centre - _arc(random, 1.93, 0.2, np.pi)


def _slashed_o(random: np.random.Generator) -> tuple[Array, Array]:
    along = random.uniform(-1, 1, PER_CLASS)
    across = random.normal(0, 0.08, PER_CLASS) / np.sqrt(2)
    return _arc(random, 0.95, 0.1, 2 * np.pi), np.column_stack([along - across, along + across])


def _shuffled(random: np.random.Generator, positive: Array, negative: Array) -> tuple[Array, Array]:
    order = random.permutation(2 * PER_CLASS)
    return np.concatenate([positive, negative])[order], order < PER_CLASS


SHAPES: dict[str, Callable[[np.random.Generator], tuple[Array, Array]]] = {
    "two_moons": _two_moons,
    "slashed_o": _slashed_o,
}
