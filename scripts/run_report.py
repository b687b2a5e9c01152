from pathlib import Path

from gbflow.data.store import atomic
from gbflow.runs.config.paths import stored_in
from gbflow.runs.config.provenance import record_text
from gbflow.runs.reports.run_page import run_page
from gbflow.runs.steps.job import job
from gbflow.runs.steps.summary import Shard, gather

with job(snakemake) as this:
    results = gather(this.settings, this.records(Shard))
    folder = Path(snakemake.output.page).parent
    record = stored_in(folder, this.settings["record"])
    page = run_page(folder, record, results, snakemake.input.images, this.warnings)
    atomic.write(snakemake.output.record, record_text(record))
    atomic.write(snakemake.output.page, page)
