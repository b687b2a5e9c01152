from gbflow.runs.reports import style
from gbflow.runs.reports.curves import learning_curves
from gbflow.runs.steps.job import job
from gbflow.runs.steps.summary import Shard, gather

with job(snakemake) as this:
    style.save(learning_curves(gather(this.settings, this.records(Shard))), snakemake.output)
