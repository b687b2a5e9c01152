from pathlib import Path

from gbflow.reports.prediction_files import prediction_files
from gbflow.steps.job import job
from gbflow.store import atomic

with job(snakemake) as this:
    folder = Path(snakemake.output[0]).parent
    atomic.write_all(prediction_files(folder, this.settings, *this.records(), this.warnings))
