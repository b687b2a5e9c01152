"""What each rule of the workflow costs on a CSV file of a million rows. Run only when named."""

import tempfile
from pathlib import Path

import pandas as pd
import yaml

from benchmarks.data import clusters, few_labels
from benchmarks.jobs import watch
from benchmarks.measure import show

ROWS, TRIALS = 1_000_000, 3


def main() -> None:
    points, truth = clusters(ROWS)
    labels = pd.Series(few_labels(truth, 20), dtype="Int64")
    experiment = {
        "data": {"table": "rows.csv", "label": "kind"},
        "predict": True,
        "evaluate": {"labels": [10], "draw": "per_class"},
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table = pd.DataFrame(points.round(4)).add_prefix("x").assign(kind=labels.mask(labels < 0))
        table.to_csv(folder / "rows.csv", index=False)
        config = {"trials": TRIALS, "experiments": {"rows": experiment}}
        (folder / "config.yaml").write_text(yaml.safe_dump(config))
        for rule, (seconds, gigabytes, _) in watch(folder).items():
            stored = sum(path.stat().st_size for path in folder.glob(f"results/work/*/{rule}*.h5"))
            show(rule, seconds, f"s, {gigabytes:.2f} GB, {stored / 1e6:.0f} MB stored")
