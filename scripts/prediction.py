from gbflow.steps.job import job
from gbflow.steps.prediction import prediction

with job(snakemake) as this:
    this.run(prediction)
