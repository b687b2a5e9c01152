from pathlib import Path

from gbflow.datasets.dataset import Dataset
from gbflow.reports.prediction_files import prediction_files
from gbflow.steps.job import job
from gbflow.steps.prediction import Prediction
from gbflow.store import atomic

with job(snakemake) as this:
    folder = Path(snakemake.output[0]).parent
    data, result = this.records(Dataset, Prediction)
    atomic.write_all(prediction_files(folder, this.settings, data, result, this.warnings))
