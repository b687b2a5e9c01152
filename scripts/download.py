from pathlib import Path

from gbflow.experiments.job import job
from gbflow.experiments.originals import HOST, SHA256
from gbflow.files.download import fetch

with job(snakemake) as this:
    path = Path(snakemake.output[0])
    fetch(snakemake.params.mirror or HOST, path.name, SHA256[path.name], path.parent)
