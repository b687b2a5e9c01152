from gbflow.runs.steps.job import job
from gbflow.runs.suite.comparison import measure_gbflow

with job(snakemake) as this:
    this.run(measure_gbflow)
