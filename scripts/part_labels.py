from pathlib import Path

from gbflow.data.coordinates.sentences.cache import kept_in
from gbflow.model.predictor.file import read_model
from gbflow.runs.reports.parts import write_part
from gbflow.runs.steps.job import job
from gbflow.runs.steps.parts_fit import PartsFit, label_part

with job(snakemake) as this, kept_in(*snakemake.params.vectors):
    (fit,), model = this.records(PartsFit), read_model(Path(snakemake.input.model)).predictor
    batches = label_part(this.settings, fit, model)
    this.save(write_part(Path(snakemake.output.labels), fit.classes, batches, fit.form))
