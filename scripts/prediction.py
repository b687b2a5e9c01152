from gbflow.experiments.job import job
from gbflow.experiments.prediction import prediction

with job(snakemake) as this:
    this.save(prediction(this.settings, *this.records()))
