from gbflow.runs.steps.job import job
from gbflow.runs.steps.kernels import kernels

with job(snakemake) as this:
    this.run(kernels)
