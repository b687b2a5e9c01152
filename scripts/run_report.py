from pathlib import Path

from gbflow.config.paths import stored_in
from gbflow.config.provenance import record_text
from gbflow.reports.run_page import run_page
from gbflow.steps.job import job
from gbflow.steps.summary import Shard, gather
from gbflow.store import atomic

with job(snakemake) as this:
    results = gather(this.settings, this.records(Shard))
    folder = Path(snakemake.output.page).parent
    record = stored_in(folder, this.settings["record"])
    page = run_page(folder, record, results, snakemake.input.images, this.warnings)
    atomic.write(snakemake.output.record, record_text(record))
    atomic.write(snakemake.output.page, page)
