"""The paper's figures: those that a config describes, and the opening illustration."""

import numpy as np
from matplotlib.figure import Figure

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.errors import InputError
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.layout import layout
from gbflow.method.kernels.diffusion import Diffusion
from gbflow.method.kernels.features import Binary
from gbflow.method.priors import split
from gbflow.runs.config.prior_types import PRIORS
from gbflow.runs.config.settings import FigureSettings
from gbflow.runs.reports import drawing
from gbflow.runs.steps.methods import Models
from gbflow.runs.steps.records import PriorValues

SENSORS = 250


def configured_figure(
    figure: FigureSettings, data: Dataset, graph: Graph, priors: PriorValues
) -> Figure:
    codes = data.codes
    if figure["subdivide"]:
        groups = np.unique(priors[figure["subdivide"]], return_inverse=True)[1]
        codes = np.where(codes >= 0, codes + len(data.classes) * groups, -1)
    nodes = _labelled(figure["labelled"], codes)
    places = layout(graph, data.points, given=data.adjacency is not None)[0]
    models = Models(data, graph, priors, {})
    picture, row = drawing.panels(places, [panel["title"] for panel in figure["panels"]])
    for axes, panel in zip(row, figure["panels"], strict=True):
        drawing.draw_edges(axes, graph, places)
        if panel["show"] == "truth":
            drawing.draw_classes(axes, places, codes)
        elif panel["show"] == "prior":
            ((name, prior),) = panel["priors"].items()
            if PRIORS[prior["type"]].measured:
                drawing.draw_signal(axes, places, priors[name])
            else:
                drawing.draw_classes(axes, places, np.unique(priors[name], return_inverse=True)[1])
        else:
            sample, seen, given = models(panel).sample(nodes, codes[nodes], codes[nodes])
            solution = sample.extended(sample.learner.classify(seen, given, codes.max() + 1))
            if panel["show"] == "solution":
                drawing.draw_signal(axes, places, solution.scores[:, -1])
            else:
                drawing.draw_classes(axes, places, solution.codes)
            drawing.ring(axes, places[nodes])
    return picture


def _labelled(numbers: list[int], codes: Array) -> Array:
    """The listed nodes, counted from 1; on data where they miss a class, the first of each."""
    nodes = np.array(numbers, dtype=int) - 1
    if (nodes >= len(codes)).any() or (codes[nodes] < 0).any() or codes.max() < 1:
        raise InputError("A figure's 'labelled' must list rows that have a label, counted from 1.")
    classes, firsts = np.unique(codes, return_index=True)
    return nodes if set(codes[nodes]) == set(classes) - {-1} else firsts[classes >= 0]


def hadamard_figure(seed: int) -> Figure:
    """An augmented basis function as the product of a diffusion GBF and a feature's column."""
    places = np.random.default_rng(seed).random((SENSORS, 2))
    graph = Graph.from_points(places, k=9)
    centre = np.linalg.norm(places - [0.45, 0.5], axis=1).argmin(keepdims=True)
    diffusion = Diffusion(t=50)
    feature = Binary(split(places @ [1, 0.3], 0.7), alpha=0.2)
    titles = ["Augmented ψ-GBF", "=  Diffusion GBF", "⊙  Feature"]
    figure, row = drawing.panels(places, titles)
    for axes, kernel in zip(row, (diffusion * feature, diffusion, feature), strict=True):
        drawing.draw_edges(axes, graph, places)
        drawing.draw_signal(axes, places, kernel.columns(graph, centre)[:, 0])
        drawing.ring(axes, places[centre])
    return figure
