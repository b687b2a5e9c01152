from gbflow.steps.job import job
from gbflow.steps.parts import PartSample, pool

with job(snakemake) as this:
    this.save(pool(this.settings, this.each_record(PartSample)))
