from gbflow.steps.job import job
from gbflow.steps.parts import sample_part

with job(snakemake) as this:
    this.run(sample_part)
