from gbflow.steps import preparation
from gbflow.steps.job import job

with job(snakemake) as this:
    this.save(preparation.spectrum(this.settings, *this.records()))
