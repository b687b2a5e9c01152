from pathlib import Path

from gbflow.data.dataset import Dataset
from gbflow.runs.reports.run import Run
from gbflow.runs.steps.answering import answered_from_files
from gbflow.runs.steps.job import job
from gbflow.runs.steps.prediction import Prediction

with job(snakemake) as this:
    data, result = this.records(Dataset, Prediction)
    options = this.settings["record"]["config"]["experiments"][this.settings["name"]]["data"]
    answered = answered_from_files(data, options, this.settings["answers"])
    Run(Path(snakemake.output[0]).parent, this.settings, answered, result, this.warnings).write()
