from pathlib import Path

from gbflow.experiments.job import job
from gbflow.experiments.provenance import record_text
from gbflow.files import atomic

with job(snakemake) as this:
    path = Path(snakemake.output[0])
    for earlier in path.parent.glob("run-*.json"):
        earlier.unlink()
    atomic.write(path, record_text(this.settings["record"]))
