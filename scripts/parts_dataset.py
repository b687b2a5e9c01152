from gbflow.data.coordinates.sentences.cache import kept_in
from gbflow.runs.steps.job import job
from gbflow.runs.steps.parts import sampled_dataset

with job(snakemake) as this, kept_in(*snakemake.params.vectors):
    this.run(sampled_dataset)
