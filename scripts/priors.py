from gbflow.steps.job import job
from gbflow.steps.priors import priors

with job(snakemake) as this:
    this.run(priors)
