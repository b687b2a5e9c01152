"""One prediction from all the known labels, with what a user needs to judge it."""

from dataclasses import asdict, dataclass
from typing import TypedDict, cast

import numpy as np

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.errors import listing, warn
from gbflow.labelling import audit
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.layout import layout
from gbflow.model.fit import REVIEWS, Labelling, label_all
from gbflow.model.predictor.file import model_bytes
from gbflow.model.predictor.model import Predictor
from gbflow.model.questions import Suggestions, suggest_labels
from gbflow.model.recipe import REVISION
from gbflow.model.sampling import fitted_part
from gbflow.model.solution import Learner, Solution
from gbflow.model.trust.assessment import Assessment
from gbflow.model.trust.validation import Suspects, suspect_labels
from gbflow.runs.config.settings import PredictionSettings
from gbflow.runs.config.types import KernelSpec, Model
from gbflow.runs.steps.kernels import explicit_kernel
from gbflow.runs.steps.methods import Learners
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph

PICTURED_NODES = 1_500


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
class Trust:
    """How far to believe a labelling."""

    assessment: Assessment
    review: Array  # each row's place in REVIEWS
    shares: Array  # each class's estimated share of the rows
    suspects: Suspects
    notes: list[str]  # what the model found, in words


@dataclass(frozen=True, eq=False)
class Prediction:
    codes: Array
    probabilities: Array
    next: Suggestions
    graph: Diagnostics
    picture: Picture
    model: Chosen | None = None  # these three are missing until there are two classes
    trust: Trust | None = None
    saved: Array | None = None  # the bytes of model.h5


def prediction(
    settings: PredictionSettings,
    data: Dataset,
    stored: StoredGraph,
    priors: PriorValues,
    kernels: KernelMatrices,
) -> Prediction:
    graph, method = stored.restored(), settings["method"]
    learner = Learners(data, graph, priors, kernels)(method)
    nodes, labelling = data.labelled, None
    codes, probabilities = data.codes, (data.codes[:, None] == np.arange(len(data.classes))) * 1.0
    if len(data.classes) > 1:
        labelling = label_all(learner, nodes, data.codes[nodes], len(data.classes))
        # The file keeps a user's labels, even where a given kernel would overrule them.
        labelling.keep_given(nodes, data.codes[nodes])
        codes, probabilities = labelling.codes, labelling.probabilities
    elif data.classes:
        warn("All the answers are of one class, so nothing is classified. Answer another batch.")
    else:
        warn("No labels were found, so nothing is classified. next_labels.csv has a first batch.")
    asked = _next(settings, data, learner, labelling)
    return Prediction(
        codes,
        probabilities,
        asked,
        _diagnostics(*fitted_part(learner, labelling.solution if labelling else None), data, codes),
        _picture(graph, data, asked.nodes),
        _chosen(method, priors, labelling.solution) if labelling else None,
        _trust(learner, labelling) if labelling else None,
        _saved(data, labelling) if labelling else None,
    )


def _next(
    settings: PredictionSettings, data: Dataset, learner: Learner, labelling: Labelling | None
) -> Suggestions:
    if settings["audit"]:
        seed = [settings["seed"], len(data.labelled)]
        drawn = audit.draw(data.codes >= 0, settings["audit"], seed)
        return Suggestions(drawn, *np.zeros((3, len(drawn))))
    solution, chances = (labelling.solution, labelling.probabilities) if labelling else (None, None)
    return suggest_labels(learner, data.labelled, solution, chances, settings["next_labels"])


def _trust(learner: Learner, labelling: Labelling) -> Trust:
    review = np.zeros(len(labelling.codes), np.int8)
    for code, reason in enumerate(REVIEWS):
        review[labelling.review == reason] = code
    suspects, notes = suspect_labels(learner, labelling.solution), list(labelling.solution.notes)
    return Trust(labelling.assessment, review, labelling.shares, suspects, notes)


def _saved(data: Dataset, labelling: Labelling) -> Array:
    predictor = Predictor.fit(data.preparation, data.points, labelling, data.classes, data.ids)
    return np.frombuffer(model_bytes(predictor, labelling), np.uint8)


def _picture(graph: Graph, data: Dataset, suggested: Array) -> Picture:
    sample = np.random.default_rng(0).permutation(graph.n_nodes)[:PICTURED_NODES]
    pictured = np.union1d(
        sample, np.concatenate([data.labelled[: PICTURED_NODES // 3], suggested[:100]])
    )
    places, axes = layout(graph, data.points, given=data.adjacency is not None)
    return Picture(pictured, places[pictured], axes)


def _chosen(method: Model, priors: PriorValues, solution: Solution) -> Chosen:
    if solution.recipe is None:
        keys = ChosenKeys(kernel=method["kernel"], gamma=solution.system.gamma)
        return Chosen(keys, repr(explicit_kernel(method, priors)))
    kernel = {"type": "auto", "revision": REVISION} | asdict(solution.recipe)
    del kernel["without"]
    return Chosen(ChosenKeys(kernel=cast(KernelSpec, kernel), gamma=None), repr(solution.kernel))


def _diagnostics(rows: Array, graph: Graph, data: Dataset, codes: Array) -> Diagnostics:
    """`graph` joins the `rows` that the fit saw: all, or a sample of a large table."""
    sizes = np.bincount(graph.components)
    unlabelled = np.delete(sizes, graph.components[data.codes[rows] >= 0])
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
