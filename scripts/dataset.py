from pathlib import Path

from gbflow.runs.datasets import loading
from gbflow.runs.steps.job import job

with job(snakemake) as this:
    this.save(loading.dataset(this.settings, *map(Path, snakemake.input.download)))
