from pathlib import Path

from gbflow.experiments import loading
from gbflow.experiments.job import job

with job(snakemake) as this:
    this.save(loading.dataset(this.settings, *map(Path, snakemake.input)))
