from gbflow.steps.job import job
from gbflow.steps.kernels import kernels

with job(snakemake) as this:
    this.run(kernels)
