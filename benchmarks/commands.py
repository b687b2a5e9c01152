"""Whole commands, from file to file, beside a short script with pandas and a random forest."""

import compileall
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import in_turns, show, target, timed
from benchmarks.million import MILLION, table

IRIS = Path(__file__).parents[1] / "data" / "iris.csv"
ROUNDS, SPEEDS = 3, {"classify": 2, "predict": 3}
SCRIPT = """
import sys, pandas, sklearn.ensemble
table, label = pandas.read_csv(sys.argv[1]), sys.argv[2]
X, known = table.drop(columns=[label, "id"], errors="ignore"), table[label].notna()
forest = sklearn.ensemble.RandomForestClassifier(n_jobs=-1).fit(X[known], table[label][known])
table.assign(label=forest.predict(X)).to_csv(sys.argv[3], index=False)
"""
# A child's peak memory starts from its parent's, so a small process starts the command.
WATCHED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024 / 1e9)
"""


def write_table(path: Path, rows: int) -> np.ndarray:
    """Returns each row's true class."""
    points, truth, y = table(rows)
    names = np.char.add("c", truth.astype(str))
    frame = pd.DataFrame(points.round(4)).add_prefix("x").assign(kind=np.where(y < 0, "", names))
    frame.to_csv(path, index=False)
    return names


def run(*arguments: object) -> tuple[float, float]:
    """Seconds and gigabytes of a Python process."""
    command = [
        sys.executable,
        "-S",
        "-c",
        WATCHED,
        sys.executable,
        "-Wignore",
        *map(str, arguments),
    ]
    os.sync()  # or it would wait for the disk to take what others wrote
    seconds, printed = timed(lambda: subprocess.check_output(command))
    return seconds, float(printed)


def main() -> None:
    # As an installation does, and did for the script's libraries.
    compileall.compile_dir(Path(__file__).parents[1] / "src", quiet=1)
    with tempfile.TemporaryDirectory() as name:
        folder, gbflow = Path(name), ("-m", "gbflow")
        ours, theirs = in_turns(
            partial(run, *gbflow, "classify", IRIS, "--label", "species", "--out", folder / "iris"),
            partial(run, "-c", SCRIPT, IRIS, "species", folder / "forest.csv"),
            repeats=5,
        )
        show("classify on iris", ours, f"s; the script takes {theirs:.2f}")
        target("classify on iris, times as fast as the script", theirs / ours, at_least=1)

        truth = write_table(path := folder / "table.csv", MILLION)
        rounds = [_round(path, truth) for _ in range(ROUNDS)]
        # The quickest of each, since a shared machine's speed drifts.
        (theirs, _, right), *commands = map(min, zip(*rounds, strict=True))
        show("the script on a million rows", theirs, f"s, {right:.1%} right")
        for (name, speed), (ours, gigabytes, right) in zip(SPEEDS.items(), commands, strict=True):
            show(f"{name} on a million rows", ours, f"s, {gigabytes:.2f} GB")
            target(f"{name}, times as fast as the script", theirs / ours, at_least=speed)
            target(f"{name}, percent right", 100 * right, at_least=94)


def _round(table: Path, truth: np.ndarray) -> list[tuple[float, float, float]]:
    """The script, classify and predict in turn: the seconds, gigabytes and accuracy of each."""
    with tempfile.TemporaryDirectory() as name:
        script, fit, new = (Path(name, part) for part in ("forest.csv", "fit", "new"))
        costs = [
            run("-c", SCRIPT, table, "kind", script),
            run("-m", "gbflow", "classify", table, "--label", "kind", "--out", fit),
            run("-m", "gbflow", "predict", fit / "model.h5", table, "--out", new),
        ]
        files = script, fit / "predictions.csv", new / "predictions.csv"
        found = (pd.read_csv(file, usecols=["label"])["label"] for file in files)
        return [(*cost, np.mean(own == truth)) for cost, own in zip(costs, found, strict=True)]
