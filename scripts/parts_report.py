from pathlib import Path

from gbflow.runs.reports.parts import Counts, write_gathered
from gbflow.runs.steps.job import job
from gbflow.runs.steps.parts_fit import PartsFit

with job(snakemake) as this:
    fit, *counts = this.records(PartsFit, Counts)
    folder, labels = Path(snakemake.output[0]).parent, [*map(Path, snakemake.input.labels)]
    write_gathered(folder, this.settings, fit, counts, labels, this.warnings)
