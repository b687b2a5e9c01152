from gbflow.runs.reports import style
from gbflow.runs.reports.paper_figures import hadamard_figure
from gbflow.runs.steps.job import job

with job(snakemake) as this:
    style.save(hadamard_figure(this.settings["seed"]), snakemake.output)
