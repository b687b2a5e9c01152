from gbflow.data.coordinates.sentences.cache import kept_in
from gbflow.runs.steps.encoding import encode_sample
from gbflow.runs.steps.job import job

with job(snakemake) as this, kept_in(*snakemake.params.vectors):
    this.run(encode_sample)
