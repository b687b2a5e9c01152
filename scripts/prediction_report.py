from pathlib import Path

from gbflow.experiments.job import job
from gbflow.files import atomic
from gbflow.reports.prediction_files import prediction_files

with job(snakemake) as this:
    folder = Path(snakemake.output[0]).parent
    atomic.write_all(prediction_files(folder, this.settings, *this.records(), this.warnings))
