from gbflow.experiments.job import job
from gbflow.experiments.trials import trials

with job(snakemake) as this:
    this.save(trials(this.settings, *this.records()))
