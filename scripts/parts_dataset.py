from gbflow.runs.steps.job import job
from gbflow.runs.steps.parts import sampled_dataset

with job(snakemake) as this:
    this.run(sampled_dataset)
