"""The steps from a data set to the kernels.

Each takes its settings and the records of earlier steps, and returns a record: a dictionary
that `store.hdf5` can save. The workflow runs each as a job; `classify` runs them in a row.
"""

from typing import Any

import numpy as np

from gbflow import priors as feature_maps
from gbflow.arrays import Array
from gbflow.automatic.graph_kernels import NEIGHBOURS
from gbflow.config.keys import GRAPH_SHAPES, Record
from gbflow.datasets.dataset import Dataset
from gbflow.errors import InputError
from gbflow.graphs.graph import Graph
from gbflow.steps.methods import explicit_kernel
from gbflow.steps.records import graph_from, graph_record


def graph(settings: Record, dataset: Record) -> Record:
    data = Dataset(**dataset)
    if data.adjacency is not None:
        options = {key: settings[key] for key in ("laplacian", "solver") if key in settings}
        return graph_record(Graph(data.adjacency, **options))
    if settings.keys().isdisjoint(GRAPH_SHAPES):
        settings = settings | {"k": NEIGHBOURS}
    return graph_record(Graph.from_points(data.points, **settings))


def spectrum(settings: Record, graph: Record) -> Record:
    """The whole spectrum of a small graph, the lowest part of a large one's, or none."""
    network = graph_from(graph)
    if network.dense and (settings["count"] or settings["for_kernels"]):
        return vars(network.spectrum())
    return vars(network.spectrum(settings["count"])) if settings["count"] else {}


def priors(settings: Record, dataset: Record, graph: Record, spectrum: Record) -> Record:
    data, network = Dataset(**dataset), graph_from(graph, spectrum)
    values = {}
    for name, prior in settings["priors"].items():
        try:
            values[name] = _prior(name, prior, data, network, settings["seed"])
        except InputError as error:
            raise InputError(f"The prior {name!r}: {error}") from None
    return values


def kernels(settings: Record, graph: Record, spectrum: Record, priors: Record) -> Record:
    """Each augmented kernel of a small graph in full. A large one's columns wait for the labels."""
    network = graph_from(graph, spectrum)
    built = {key: explicit_kernel(method, priors) for key, method in settings.items()}
    if not network.dense:
        for kernel in built.values():
            kernel.peak(network)  # refuses a kernel that is not positive, before any trial
        return {}
    return {
        key: kernel.columns(network, np.arange(network.n_nodes)) for key, kernel in built.items()
    }


def _prior(name: str, prior: Record, data: Dataset, graph: Graph, seed: int) -> Array:
    kind = prior["type"]
    options: dict[str, Any] = {key: value for key, value in prior.items() if key != "type"}
    if "column" in prior:
        if name not in data.prior_columns:
            raise InputError("a built-in data set has no named columns. Use type: split.")
        return data.prior_columns[name]
    if kind == "spectral_cut":
        return feature_maps.spectral_cut(graph, **options)
    if kind == "spectral_clusters":
        return feature_maps.spectral_clusters(graph, **options, seed=seed)
    if data.points is None:
        raise InputError("it needs attributes, and there are none. Use a spectral prior.")
    if kind == "clusters":
        return feature_maps.cluster(data.points, **options, seed=seed)
    if kind == "split":
        if options["axis"] > data.points.shape[1]:
            raise InputError(f"there are only {data.points.shape[1]} axes.")
        return feature_maps.split(data.points[:, options.pop("axis") - 1], **options)
    if kind == "circle":
        return feature_maps.circle_prior(data.points, **options)
    return feature_maps.line_prior(data.points, **options)
