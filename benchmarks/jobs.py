"""Watching the jobs of a workflow run."""

import re
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float  # of all the script's jobs together
    gigabytes: float  # the peak of any one
    jobs: int


def watch(folder: Path) -> dict[str, Cost]:
    """Each script's cost in a run of the folder's config.yaml, with one job at a time."""
    command = [sys.executable, "-m", "gbflow", "run", "config.yaml", "--quiet", "all"]
    run = psutil.Popen(
        [*command, "--resources", "mem_mb=1000"], cwd=folder, stderr=subprocess.DEVNULL
    )
    seconds: dict[str, dict[int, float]] = defaultdict(dict)
    peaks: dict[str, float] = defaultdict(float)
    while run.poll() is None:
        time.sleep(0.05)
        with suppress(psutil.Error):
            for job in run.children(recursive=True):
                script = re.search(r"\.(\w+)\.py$", " ".join(job.cmdline()))
                if script and "python" in job.name():
                    peaks[script[1]] = max(peaks[script[1]], job.memory_info().rss / 1e9)
                    seconds[script[1]][job.pid] = time.time() - job.create_time()
    if run.returncode:
        logs = (path.read_text() for path in folder.glob("results/logs/**/*.log"))
        sys.exit("The workflow failed.\n" + "".join(log for log in logs if "Error" in log))
    return {name: Cost(sum(s.values()), peaks[name], len(s)) for name, s in seconds.items()}
