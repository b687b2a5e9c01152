from pathlib import Path

from gbflow.config.provenance import record_text
from gbflow.steps.job import job
from gbflow.store import atomic

with job(snakemake) as this:
    path = Path(snakemake.output[0])
    for earlier in path.parent.glob("run-*.json"):
        earlier.unlink()
    atomic.write(path, record_text(this.settings["record"]))
