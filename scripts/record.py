from pathlib import Path

from gbflow.steps.job import job
from gbflow.store import atomic

with job(snakemake) as this:
    path = Path(snakemake.output[0])
    for earlier in path.parent.glob("run-*.json"):
        earlier.unlink()
    atomic.write(path, "{}\n")
