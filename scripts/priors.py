from gbflow.runs.steps.job import job
from gbflow.runs.steps.priors import priors

with job(snakemake) as this:
    this.run(priors)
