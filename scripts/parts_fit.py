from gbflow.datasets.dataset import Dataset
from gbflow.steps.job import job
from gbflow.steps.parts import Pool
from gbflow.steps.parts_fit import fit
from gbflow.steps.records import KernelMatrices, PriorValues, StoredGraph
from gbflow.store import atomic

with job(snakemake) as this:
    records = this.records(Pool, Dataset, StoredGraph, PriorValues, KernelMatrices)
    summary, model = fit(this.settings, *records)
    atomic.write(snakemake.output.model, model)
    this.save(summary)
