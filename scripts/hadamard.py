from gbflow.reports import style
from gbflow.reports.paper_figures import hadamard_figure
from gbflow.steps.job import job

with job(snakemake) as this:
    style.save(hadamard_figure(this.settings["seed"]), snakemake.output)
