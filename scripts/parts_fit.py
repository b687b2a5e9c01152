from gbflow.data.dataset import Dataset
from gbflow.data.store import atomic
from gbflow.runs.steps.job import job
from gbflow.runs.steps.parts import Pool
from gbflow.runs.steps.parts_fit import fit_parts
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph

with job(snakemake) as this:
    records = this.records(Pool, Dataset, StoredGraph, PriorValues, KernelMatrices)
    summary, model = fit_parts(this.settings, *records)
    atomic.write(snakemake.output.model, model)
    this.save(summary)
