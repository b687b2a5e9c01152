from gbflow.data.dataset import Dataset
from gbflow.runs.steps.answering import answered_from_files, require_a_second_class
from gbflow.runs.steps.job import job
from gbflow.runs.steps.prediction import prediction
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph

with job(snakemake) as this:
    data, *prepared = this.records(Dataset, StoredGraph, PriorValues, KernelMatrices)
    answered = None
    if this.settings["answers"] or "promise" in this.settings:
        answered = answered_from_files(data, this.settings["data"], this.settings["answers"])
    if not this.settings["answers"]:
        require_a_second_class(data)
    this.save(prediction(this.settings, answered.data if answered else data, *prepared, answered))
