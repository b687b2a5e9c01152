from pathlib import Path

from gbflow.config.originals import HOST, SHA256
from gbflow.steps.job import job
from gbflow.store.download import fetch

with job(snakemake) as this:
    path = Path(snakemake.output[0])
    fetch(snakemake.params.mirror or HOST, path.name, SHA256[path.name], path.parent)
