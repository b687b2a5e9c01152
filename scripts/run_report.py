from pathlib import Path

from gbflow.experiments.job import job
from gbflow.experiments.summary import gather
from gbflow.files import atomic
from gbflow.reports.run_page import run_page

with job(snakemake) as this:
    results = gather(this.settings, this.records())
    page = run_page(this.settings["record"], results, snakemake.input.images, this.warnings)
    atomic.write(snakemake.output.record, Path(snakemake.input[0]).read_bytes())
    atomic.write(snakemake.output.page, page)
