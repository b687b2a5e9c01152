from pathlib import Path

from gbflow.data.dataset import Dataset
from gbflow.method.graphs.spectrum import Spectrum
from gbflow.runs.reports import style
from gbflow.runs.reports.paper_figures import configured_figure
from gbflow.runs.steps.job import job
from gbflow.runs.steps.records import PriorValues, StoredGraph

with job(snakemake) as this:
    data, stored, spectrum, priors = this.records(
        Dataset, StoredGraph, Spectrum | None, PriorValues
    )
    network = stored.restored(spectrum)
    for name, panels in this.settings.items():
        figure = configured_figure(panels, data, network, priors)
        style.save(figure, [path for path in snakemake.output if Path(path).stem == name])
