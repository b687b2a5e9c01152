from gbflow.steps.job import job
from gbflow.steps.spectrum import spectrum

with job(snakemake) as this:
    this.run(spectrum)
