from gbflow.runs.steps.graph import graph
from gbflow.runs.steps.job import job

with job(snakemake) as this:
    this.run(graph)
