from gbflow.steps.graph import spectrum
from gbflow.steps.job import job

with job(snakemake) as this:
    this.run(spectrum)
