from gbflow.steps.graph import graph
from gbflow.steps.job import job

with job(snakemake) as this:
    this.run(graph)
