import json
from pathlib import Path

from gbflow.experiments.job import job
from gbflow.files import atomic

with job(snakemake) as this:
    path = Path(snakemake.output[0])
    for earlier in path.parent.glob("run-*.json"):
        earlier.unlink()
    atomic.write(path, json.dumps(this.settings["record"], indent=1) + "\n")
