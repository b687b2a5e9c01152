"""Ten million rows of 16 columns in parts, through the workflow.

PARTS_ROWS sets another size, and PARTS_FORMAT=parquet another format than CSV.
"""

import os
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import yaml
from pyarrow import csv, parquet

from benchmarks.jobs import watch
from benchmarks.measure import show, target

ROWS = int(os.environ.get("PARTS_ROWS", 10_000_000))
FORMAT = os.environ.get("PARTS_FORMAT", "csv")
MOST_IN_A_PART = 1_000_000
COLUMNS, LARGE_CLASSES, LABELS_PER_CLASS = 16, 10, 10
RARE_SHARE = 0.001


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        truth = _write_parts(folder / "parts")
        config = {"experiments": {"rows": {"data": {"table": "parts", "label": "kind"}}}}
        (folder / "config.yaml").write_text(yaml.safe_dump(config))
        costs = watch(folder)
        only_labels = csv.ConvertOptions(include_columns=["label"])
        found = csv.read_csv(folder / "results/rows/predictions.csv", convert_options=only_labels)
        work = sum(path.stat().st_size for path in folder.glob("results/work/**/*.h5"))
    for script, cost in costs.items():
        show(f"{script}, {cost.jobs} jobs", cost.seconds, f"s, {cost.gigabytes:.2f} GB")
    show("stored under results/work", work / 1e6, "MB")
    right = found["label"].to_numpy() == truth
    show(f"accuracy on {ROWS:,} rows", right.mean())
    target(
        "found of a class with a thousandth of the rows", right[truth == LARGE_CLASSES].mean(), 0.95
    )
    target("GB in any job", max(cost.gigabytes for cost in costs.values()), at_most=2)


def _write_parts(folder: Path) -> np.ndarray:
    """Overlapping Gaussian clusters and a small one apart, with the labels in the first part."""
    random = np.random.default_rng(0)
    centres = random.normal(size=(LARGE_CLASSES + 1, COLUMNS))
    centres[-1] += 3
    truth = random.integers(LARGE_CLASSES, size=ROWS)
    truth[random.random(ROWS) < RARE_SHARE] = LARGE_CLASSES
    given = np.zeros(ROWS, bool)
    for code in range(len(centres)):
        given[np.flatnonzero(truth == code)[:LABELS_PER_CLASS]] = True
    folder.mkdir()
    write = {"csv": csv.write_csv, "parquet": parquet.write_table}[FORMAT]
    for start in range(0, ROWS, MOST_IN_A_PART):
        rows = slice(start, start + MOST_IN_A_PART)
        points = random.normal(centres[truth[rows]]).round(4)
        columns = {f"x{column}": values for column, values in enumerate(points.T)}
        columns["kind"] = pa.array(truth[rows], mask=~given[rows])
        write(pa.table(columns), folder / f"part-{start // MOST_IN_A_PART}.{FORMAT}")
    return truth
