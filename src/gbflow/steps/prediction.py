"""One prediction from all the known labels, with what a user needs to judge it."""

from dataclasses import asdict, dataclass
from typing import TypedDict, cast

import numpy as np

from gbflow.advice.active import Suggestions, suggest_labels
from gbflow.advice.labelling import label_all
from gbflow.advice.validation import Validation, validate
from gbflow.arrays import Array
from gbflow.config.settings import PredictionSettings
from gbflow.config.types import KernelSpec, Model
from gbflow.datasets.dataset import Dataset
from gbflow.errors import listing, warn
from gbflow.graphs.graph import Graph
from gbflow.graphs.layout import layout
from gbflow.recipe import REVISION
from gbflow.rls.solution import UNREACHED, Solution
from gbflow.steps.kernels import explicit_kernel
from gbflow.steps.methods import Learners
from gbflow.steps.records import KernelMatrices, PriorValues, StoredGraph

PICTURED_NODES = 4_000


class ChosenKeys(TypedDict):
    kernel: KernelSpec
    gamma: float | None


@dataclass(frozen=True)
class Chosen:
    """The model with nothing left open, as config keys and as a formula."""

    settings: ChosenKeys
    formula: str


@dataclass(frozen=True)
class Diagnostics:
    nodes: int
    edges: int
    components: int
    component_sizes: str
    isolated: int
    unlabelled_components: int
    nodes_in_unlabelled_components: int
    classes_without_reach: list[str]
    recall: float | None


@dataclass(frozen=True, eq=False)
class Picture:
    nodes: Array
    places: Array
    axes: str


@dataclass(frozen=True, eq=False)
class Prediction:
    codes: Array
    probabilities: Array
    next: Suggestions
    graph: Diagnostics
    picture: Picture
    validation: Validation | None = None  # these two are missing until there are labels
    model: Chosen | None = None


def prediction(
    settings: PredictionSettings,
    data: Dataset,
    stored: StoredGraph,
    priors: PriorValues,
    kernels: KernelMatrices,
) -> Prediction:
    graph, method = stored.restored(), settings["method"]
    learner = Learners(data, graph, priors, kernels)(method)
    nodes, size = data.labelled, graph.n_nodes
    codes, probabilities = np.full(size, UNREACHED), np.empty((size, 0))
    solution, check, model = None, None, None
    if len(nodes):
        labelling = label_all(learner, nodes, data.codes[nodes], len(data.classes))
        # The file keeps a user's labels, even where a given kernel would overrule them.
        labelling.keep_given(nodes, data.codes[nodes])
        solution, probabilities = labelling.solution, labelling.probabilities
        codes = labelling.codes
        check, model = validate(learner, solution), _chosen(method, priors, solution)
    else:
        warn("No labels were found, so nothing is classified. next_labels.csv has a first batch.")
    shares = probabilities if solution else None
    suggested = suggest_labels(learner, nodes, solution, shares, settings["next_labels"])
    diagnostics, picture = _diagnostics(graph, data, codes), _picture(graph, data, suggested.nodes)
    return Prediction(codes, probabilities, suggested, diagnostics, picture, check, model)


def _picture(graph: Graph, data: Dataset, suggested: Array) -> Picture:
    sample = np.random.default_rng(0).permutation(graph.n_nodes)[:PICTURED_NODES]
    pictured = np.union1d(sample, np.concatenate([data.labelled[:PICTURED_NODES], suggested]))
    places, axes = layout(graph, data.points, given=data.adjacency is not None)
    return Picture(pictured, places[pictured], axes)


def _chosen(method: Model, priors: PriorValues, solution: Solution) -> Chosen:
    if solution.recipe is None:
        keys = ChosenKeys(kernel=method["kernel"], gamma=solution.system.gamma)
        return Chosen(keys, repr(explicit_kernel(method, priors)))
    kernel = {"type": "auto", "revision": REVISION} | asdict(solution.recipe)
    del kernel["without"]
    return Chosen(ChosenKeys(kernel=cast(KernelSpec, kernel), gamma=None), repr(solution.kernel))


def _diagnostics(graph: Graph, data: Dataset, codes: Array) -> Diagnostics:
    sizes = np.bincount(graph.components)
    unlabelled = np.delete(sizes, graph.components[data.labelled])
    won = np.bincount(codes[(data.codes < 0) & (codes >= 0)], minlength=len(data.classes))
    stranded = [name for name, count in zip(data.classes, won, strict=True) if not count]
    if stranded and won.sum() > 5 * len(data.classes):
        warn(f"No unlabelled row was given the class {listing(map(repr, stranded))}.")
    return Diagnostics(
        nodes=graph.n_nodes,
        edges=graph.n_edges,
        components=len(sizes),
        component_sizes=listing(sizes),
        isolated=int((graph.degrees == 0).sum()),
        unlabelled_components=len(unlabelled),
        nodes_in_unlabelled_components=int(unlabelled.sum()),
        classes_without_reach=stranded if (data.codes < 0).any() else [],
        recall=graph.recall,
    )
