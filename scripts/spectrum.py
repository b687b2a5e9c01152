from gbflow.runs.steps.job import job
from gbflow.runs.steps.spectrum import spectrum

with job(snakemake) as this:
    this.run(spectrum)
