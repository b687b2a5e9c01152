from gbflow.runs.steps.job import job
from gbflow.runs.steps.trials import trials

with job(snakemake) as this:
    this.run(trials)
