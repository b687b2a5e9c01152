"""What each rule of the workflow costs on a CSV file of a million rows. Run only when named."""

import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
import yaml

from benchmarks.data import clusters, few_labels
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
        for rule, (seconds, gigabytes) in _watch(folder).items():
            stored = sum(path.stat().st_size for path in folder.glob(f"results/work/*/{rule}*.h5"))
            show(rule, seconds, f"s, {gigabytes:.2f} GB, {stored / 1e6:.0f} MB stored")


def _watch(folder: Path) -> dict[str, tuple[float, float]]:
    """Each script's time and peak memory, with the jobs run one at a time."""
    command = [sys.executable, "-m", "gbflow", "run", "config.yaml", "--quiet", "all"]
    run = psutil.Popen(
        [*command, "--resources", "mem_mb=1000"], cwd=folder, stderr=subprocess.DEVNULL
    )
    costs: dict[str, tuple[float, float]] = {}
    while run.poll() is None:
        time.sleep(0.05)
        with suppress(psutil.Error):
            for job in run.children(recursive=True):
                script = re.search(r"\.(\w+)\.py$", " ".join(job.cmdline()))
                if script and "python" in job.name():
                    peak = max(costs.get(script[1], (0, 0))[1], job.memory_info().rss / 1e9)
                    costs[script[1]] = time.time() - job.create_time(), peak
    if run.returncode:
        sys.exit("The workflow failed.")
    return costs
