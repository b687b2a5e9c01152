from gbflow.steps.job import job
from gbflow.steps.parts import sampled_dataset

with job(snakemake) as this:
    this.run(sampled_dataset)
