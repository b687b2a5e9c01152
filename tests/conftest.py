import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from threadpoolctl import threadpool_limits

from gbflow import Graph
from gbflow.cli.main import main

ROOT = Path(__file__).resolve().parents[1]
IRIS = ROOT / "data" / "iris.csv"
NETWORK = ROOT / "data" / "network"
STARTUP = ROOT / "tests" / "startup"


def pytest_configure():
    """Settings that pytest's workers inherit, as does each process that a test starts."""
    # Idle threads spin, on the very core that the other worker needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")
    os.environ.update(importing_from(STARTUP))


def importing_from(folder):
    """The environment, with `folder` first on Python's path."""
    path = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(path)}


@pytest.fixture
def threaded_blas():
    """BLAS as a user has it, for the tests that its rounding could upset."""
    import scipy.linalg  # noqa: F401  (only a loaded library can be set)

    with threadpool_limits(2, "blas"):
        yield


@pytest.fixture
def reference():
    """The folder of third-party data and figures, which is not part of the project."""
    folder = Path(os.environ.get("GBFLOW_REFERENCE", ROOT.parent / "shared"))
    if not (folder / "paper-tables.csv").exists():
        pytest.skip("needs the reference data; set GBFLOW_REFERENCE to its folder")
    return folder


def random_graph(seed, size=14, density=0.3, **options):
    """Weighted, and connected by a path through all nodes."""
    random = np.random.default_rng(seed)
    weights = np.triu(
        random.uniform(0.2, 2, (size, size)) * (random.random((size, size)) < density)
    )
    weights[np.arange(size - 1), np.arange(1, size)] += 0.5
    return Graph(weights, **options)


def blobs(size=60, gap=8, seed=0):
    """Two clear clusters, their classes, and one label for each."""
    truth = np.arange(size) % 2
    points = np.random.default_rng(seed).normal(size=(size, 3)) + gap * truth[:, None]
    return points, truth, np.where(np.arange(size) < 2, truth, -1)


def read_rows(path):
    with Path(path).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def write_rows(path, rows, encoding="utf-8", **dialect):
    with Path(path).open("w", encoding=encoding, newline="") as stream:
        csv.writer(stream, **dialect).writerows(rows)
    return path


class Outcome:
    def __init__(self, status, messages, folder):
        self.status, self.messages, self.folder = status, messages, folder

    @property
    def rows(self):
        assert self.status == 0, self.messages
        return read_rows(self.folder / "predictions.csv")

    @property
    def labels(self):
        return [row["label"] for row in self.rows]

    @property
    def page(self):
        return (self.folder / "report.html").read_text(encoding="utf-8")

    def fails_with(self, *phrases):
        return self.status == 1 and all(phrase in self.messages for phrase in phrases)


@pytest.fixture
def classify(tmp_path, capsys):
    """Run `gbflow classify` in this process."""

    def run(*arguments, out=tmp_path / "out"):
        status = main(["classify", *map(str, arguments), "--out", str(out)])
        return Outcome(status, "".join(capsys.readouterr()), out)

    return run


def snakemake_command(folder, *arguments, root=ROOT):
    command = [sys.executable, "-m", "snakemake", "-s", root / "Snakefile", "-d", folder]
    return [str(part) for part in (*command, "--cores", 2, *arguments)]


def snakemake(folder, *arguments, check=True, root=ROOT, **options):
    """Run the workflow; the result's `stdout` holds all that it printed."""
    done = subprocess.run(
        snakemake_command(folder, *arguments, root=root),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
        **options,
    )
    assert not check or done.returncode == 0, done.stdout[-4000:]
    return done


def write_config(path, config):
    path.write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return path


def small_experiment(**changes):
    experiment = {
        "data": {"dataset": "ionosphere"},
        "graph": {"k": 8},
        "kernel": {"type": "diffusion", "t": 5},
        "gamma": 1e-3,
        "priors": {"cut": {"type": "spectral_cut", "alpha": -0.5}},
        "methods": {"plain": {}, "augmented": {"priors": ["cut"]}},
        "evaluate": {"labels": [4, 12]},
    }
    return {"trials": 3, "experiments": {"small": experiment | changes}}


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A folder in which the small experiment, c.yaml, has run. To change it, take `resumed`."""
    folder = tmp_path_factory.mktemp("finished")
    config = write_config(folder / "c.yaml", small_experiment())
    snakemake(folder, "--configfile", config, "--cores", 1)
    return folder


@pytest.fixture
def resumed(finished, tmp_path):
    """The test's own folder, as a copy of the finished one."""
    return shutil.copytree(finished, tmp_path, dirs_exist_ok=True)
