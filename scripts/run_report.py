from pathlib import Path

from gbflow.reports.run_page import run_page
from gbflow.steps.job import job
from gbflow.steps.summary import gather
from gbflow.store import atomic

with job(snakemake) as this:
    results = gather(this.settings, this.records())
    page = run_page(this.settings["record"], results, snakemake.input.images, this.warnings)
    atomic.write(snakemake.output.record, Path(snakemake.input[0]).read_bytes())
    atomic.write(snakemake.output.page, page)
