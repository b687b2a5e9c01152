from gbflow.experiments.job import job
from gbflow.experiments.summary import gather
from gbflow.reports import style
from gbflow.reports.curves import learning_curves

with job(snakemake) as this:
    style.save(learning_curves(gather(this.settings, this.records())), snakemake.output)
