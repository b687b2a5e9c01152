from gbflow.experiments import steps
from gbflow.experiments.job import job

with job(snakemake) as this:
    this.save(steps.kernels(this.settings, *this.records()))
