from pathlib import Path

from gbflow.data.coordinates.sentences.cache import kept_in
from gbflow.runs.datasets import loading
from gbflow.runs.steps.job import job

with job(snakemake) as this, kept_in(*snakemake.params.vectors):
    this.save(loading.dataset(this.settings, *map(Path, snakemake.input.download)))
