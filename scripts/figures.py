from pathlib import Path

from gbflow.datasets.dataset import Dataset
from gbflow.graphs.spectrum import Spectrum
from gbflow.reports import style
from gbflow.reports.paper_figures import configured_figure
from gbflow.steps.job import job
from gbflow.steps.records import PriorValues, StoredGraph

with job(snakemake) as this:
    data, stored, spectrum, priors = this.records(
        Dataset, StoredGraph, Spectrum | None, PriorValues
    )
    network = stored.restored(spectrum)
    for name, panels in this.settings.items():
        figure = configured_figure(panels, data, network, priors)
        style.save(figure, [path for path in snakemake.output if Path(path).stem == name])
