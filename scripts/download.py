from pathlib import Path

from gbflow.data.store.download import fetch
from gbflow.runs.config.originals import HOST, SHA256
from gbflow.runs.steps.job import job

with job(snakemake) as this:
    path = Path(snakemake.output[0])
    fetch(snakemake.params.mirror or HOST, path.name, SHA256[path.name], path.parent)
