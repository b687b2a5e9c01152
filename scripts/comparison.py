from gbflow.steps.job import job
from gbflow.suite.comparison import measure_gbflow

with job(snakemake) as this:
    this.run(measure_gbflow)
