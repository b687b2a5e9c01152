"""The default run from nothing, against a Snakemake run that has nothing to do."""

import subprocess
import sys
import tempfile

from benchmarks.measure import show, target, timed
from gbflow.runs.config.layout import PIPELINE


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "snakemake", "-s", PIPELINE / "Snakefile", "--cores", "8"]

        def run() -> None:
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

        whole, idle = timed(run)[0], timed(run, 3)[0]
    show("the paper from nothing", whole, "s")
    show("a run with nothing to do", idle, "s")
    target("the paper, in runs with nothing to do", whole / idle, at_most=20)
