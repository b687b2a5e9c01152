from gbflow.steps import preparation
from gbflow.steps.job import job

with job(snakemake) as this:
    this.save(preparation.graph(this.settings, *this.records()))
