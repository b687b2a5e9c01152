from gbflow.runs.steps.job import job
from gbflow.runs.steps.parts import PartSample, pool

with job(snakemake) as this:
    this.save(pool(this.settings, this.each_record(PartSample)))
