from gbflow.experiments.job import job
from gbflow.reports import style
from gbflow.reports.paper_figures import hadamard_figure

with job(snakemake) as this:
    style.save(hadamard_figure(this.settings["seed"]), snakemake.output)
