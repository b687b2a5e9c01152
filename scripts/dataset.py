from pathlib import Path

from gbflow.datasets import loading
from gbflow.steps.job import job

with job(snakemake) as this:
    this.save(loading.dataset(this.settings, *map(Path, snakemake.input.download)))
