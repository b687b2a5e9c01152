from gbflow.steps.job import job
from gbflow.steps.trials import trials

with job(snakemake) as this:
    this.run(trials)
