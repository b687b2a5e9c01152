"""A saved model on new rows: their accuracy beside the fitted ones', and the command's cost.

DATA names the accuracy suite's folder. Without it, only scikit-learn's tables are used.
"""

import os
import tempfile
import warnings
from collections import defaultdict
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.data import clusters, few_labels
from benchmarks.measure import in_own_process, show, target, timed
from gbflow import GBFClassifier
from gbflow.arrays import Array
from gbflow.cli.main import main as command
from gbflow.runs.suite import groups
from gbflow.runs.suite.catalogue import CATALOGUE, available
from gbflow.runs.suite.problems import Problem, load

GROUPS = (groups.TABLES, groups.MIXED, groups.TEXT, groups.CELLS, groups.NETWORKS, groups.CITATIONS)
PER_CLASS, FITTED_SHARE = 5, 0.8
MANY_LABELS = 600  # drawn at random, where that leaves a quarter of the fitted rows unlabelled
NEW_ROWS, MOST_SPLITS = 2_000, 20  # a set is split again and again, to score about so many
FILE_ROWS = (200_000, 2_000_000)


def main() -> None:
    for many in (False, True):
        by_group, losses = defaultdict(list), {}
        for name, files in available(os.environ.get("DATA"), None).items():
            if CATALOGUE[name].group not in GROUPS:
                continue
            problem = load(name, files)
            if many and 0.75 * FITTED_SHARE * len(problem.codes) < MANY_LABELS:
                continue
            with warnings.catch_warnings(action="ignore"):
                fitted, new = _accuracies(problem, many)
            by_group[CATALOGUE[name].group.name].append((fitted, new))
            losses[name] = fitted - new
        labels = f"{MANY_LABELS} labels" if many else f"{PER_CLASS} a class"
        for group, pairs in by_group.items():
            fitted, new = np.mean(pairs, axis=0)
            lost = f"{group}, {labels}: points lost, from {fitted:.1f}% to {new:.1f}%"
            target(lost, fitted - new, at_most=2)
        for name in sorted(losses, key=losses.get)[-3:]:
            show(f"points lost on {name}", losses[name])
    with tempfile.TemporaryDirectory() as folder:
        peaks = [_predict_file(Path(folder), rows) for rows in FILE_ROWS]
    target("memory for ten times the rows", peaks[1] / peaks[0], at_most=1.3)


def _accuracies(problem: Problem, many: bool) -> Array:
    """In percent: of the fitted rows that had no label, and of the rows that were left out."""
    truth, X, size = problem.codes, problem.attributes, len(problem.codes)
    cut, found = int(FITTED_SHARE * size), []
    for split in range(min(-(-NEW_ROWS // (size - cut)), MOST_SPLITS)):
        # A plain seed of 0 draws just the mines of Minesweeper first.
        order = np.random.default_rng([size, split]).permutation(size)
        old, new = order[:cut], order[cut:]
        y = np.full(cut, -1)
        for code in range(problem.classes):
            y[np.flatnonzero(truth[old] == code)[:PER_CLASS]] = code
        if many:
            y = np.where(np.arange(cut) < MANY_LABELS, truth[old], -1)
        graph = None if problem.adjacency is None else problem.adjacency[order][:, order]
        model = GBFClassifier().fit(_take(X, old), y, None if graph is None else graph[:cut, :cut])
        predicted = model.predict(_take(X, new), graph)
        found.append(
            [
                (model.transduction_ == truth[old])[(y < 0) & (truth[old] >= 0)].mean(),
                (predicted == truth[new])[truth[new] >= 0].mean(),
            ]
        )
    return 100 * np.mean(found, axis=0)


def _take(attributes: Any, rows: Array) -> Any:
    return attributes.iloc[rows] if isinstance(attributes, pd.DataFrame) else attributes[rows]


def _predict_file(folder: Path, rows: int) -> float:
    """The peak gigabytes of `gbflow predict` on a CSV file."""
    points, truth = clusters(rows)
    frame = pd.DataFrame(points.round(4)).add_prefix("x")
    if not (folder / "model.h5").exists():
        GBFClassifier().fit(frame, few_labels(truth, 10)).save(folder / "model.h5")
    csv.write_csv(pa.Table.from_pandas(frame), folder / "new.csv")
    seconds, gigabytes = in_own_process(_predict, folder)
    megabytes = (folder / "model.h5").stat().st_size / 1e6
    show(f"predict, {rows:,} rows, model of {megabytes:.0f} MB", seconds, f"s, {gigabytes:.2f} GB")
    return gigabytes


def _predict(folder: Path) -> float:
    files = [str(folder / name) for name in ("model.h5", "new.csv")]
    with redirect_stdout(None):
        seconds, status = timed(lambda: command(["predict", *files, "--out", str(folder / "out")]))
    assert status == 0
    return seconds
