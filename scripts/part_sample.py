from gbflow.runs.steps.job import job
from gbflow.runs.steps.parts import sample_part

with job(snakemake) as this:
    this.run(sample_part)
