from pathlib import Path

from gbflow.datasets.dataset import Dataset
from gbflow.reports import style
from gbflow.reports.paper_figures import configured_figure
from gbflow.steps.job import job
from gbflow.steps.records import graph_from

with job(snakemake) as this:
    dataset, graph, spectrum, priors = this.records()
    data, network = Dataset(**dataset), graph_from(graph, spectrum)
    for name, panels in this.settings.items():
        figure = configured_figure(panels, data, network, priors)
        style.save(figure, [path for path in snakemake.output if Path(path).stem == name])
