from pathlib import Path

from gbflow.data.coordinates.sentences.cache import kept_in
from gbflow.data.readers.tables.table import read_table
from gbflow.runs.steps.encoding import encode_table
from gbflow.runs.steps.job import job

with job(snakemake) as this, kept_in(*snakemake.params.vectors):
    data = this.settings["data"]
    this.save(encode_table(this.settings, read_table(Path(data["table"]), data)))
