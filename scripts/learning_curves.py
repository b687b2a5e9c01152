from gbflow.reports import style
from gbflow.reports.curves import learning_curves
from gbflow.steps.job import job
from gbflow.steps.summary import Shard, gather

with job(snakemake) as this:
    style.save(learning_curves(gather(this.settings, this.records(Shard))), snakemake.output)
