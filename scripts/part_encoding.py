from pathlib import Path

from gbflow.data.coordinates.sentences.cache import kept_in
from gbflow.model.predictor.file import read_model
from gbflow.runs.steps.encoding import encode_part
from gbflow.runs.steps.job import job

with job(snakemake) as this, kept_in(*snakemake.params.vectors):
    encode_part(this.settings, read_model(Path(snakemake.input.model)).predictor.preparation)
    this.save(None)
