from pathlib import Path

from gbflow.data.store import atomic
from gbflow.runs.steps.job import job

with job(snakemake) as this:
    path = Path(snakemake.output[0])
    for earlier in [
        *path.parent.glob("run-*.json"),
        *Path(snakemake.log[0]).parent.glob("run-*.log"),
    ]:
        earlier.unlink()
    atomic.write(path, "{}\n")
