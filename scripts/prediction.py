from gbflow.datasets.dataset import Dataset
from gbflow.steps.answering import answered_from_files, require_a_second_class
from gbflow.steps.job import job
from gbflow.steps.prediction import prediction
from gbflow.steps.records import KernelMatrices, PriorValues, StoredGraph

with job(snakemake) as this:
    data, *prepared = this.records(Dataset, StoredGraph, PriorValues, KernelMatrices)
    if this.settings["answers"]:
        data = answered_from_files(data, this.settings["data"], this.settings["answers"]).data
    else:
        require_a_second_class(data)
    this.save(prediction(this.settings, data, *prepared))
