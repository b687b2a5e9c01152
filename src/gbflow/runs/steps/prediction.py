"""One prediction from all the known labels, with what a user needs to judge it."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any, TypedDict, cast

import numpy as np

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.data.label_sets import recoded
from gbflow.errors import listing, warn
from gbflow.labelling import audit
from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.finding import Search
from gbflow.labelling.goal import AGAIN_EVERY, Goal, Round
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.layout import layout
from gbflow.model.fit import Fit, fit
from gbflow.model.learners import Model
from gbflow.model.questions import Suggestions
from gbflow.model.recipe import REVISION
from gbflow.model.solution import Solution
from gbflow.model.targets import Classes, Labels
from gbflow.model.trust.assessment import Assessment
from gbflow.model.trust.outlook import Outlook
from gbflow.model.trust.validation import Suspects
from gbflow.runs.config.settings import PredictionSettings
from gbflow.runs.config.types import KernelSpec, ModelSpec
from gbflow.runs.steps.goals import Pursuit, goal_of, labels_of, pursue, searched
from gbflow.runs.steps.kernels import explicit_kernel
from gbflow.runs.steps.methods import Models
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
    outlook: Outlook | None = None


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
    pursuit: Pursuit = field(default_factory=Pursuit)
    # With several classes a row: what the codes stand for, and the chance that a row's is right.
    sets: list[str] | None = None
    confidence: Array | None = None


def prediction(
    settings: PredictionSettings,
    data: Dataset,
    stored: StoredGraph,
    priors: PriorValues,
    kernels: KernelMatrices,
    answered: Answered | None = None,
) -> Prediction:
    graph, method = stored.restored(), settings["method"]
    model = Models(data, graph, priors, kernels)(method, answered.names if answered else None)
    goal = goal_of(settings, model, answered) if answered else Goal(several=bool(data.several))
    latest = _round(model, goal, data, answered)
    fitted, pursuit, rows, tested = latest.fit, Pursuit(), np.empty(0, int), None
    if answered:
        count = 0 if settings["audit"] else settings["next_labels"]
        pursuit, rows, tested = pursue(goal, latest, answered, count)
    (labels, codes), chances = tested or fitted.coded, fitted.probabilities
    own_labels, own_codes = fitted.coded
    is_own = codes == recoded(own_codes, own_labels, labels)
    if answered and latest.search and not goal.several:
        codes, chances = searched(latest.search, answered, goal.wanted)
    elif not data.classes:
        warn("No labels were found, so nothing is classified. next_labels.csv has a first batch.")
    elif not fitted.solution:
        alike = "alike" if goal.several else "of one class"
        warn(f"All the answers are {alike}, so nothing is classified. Answer another batch.")
    asked = _next(settings, data, latest, rows)
    result = Prediction(
        codes,
        chances,
        asked,
        _diagnostics(fitted, data),
        _picture(graph, data, asked.nodes),
        pursuit=pursuit,
    )
    if goal.several:
        sure = fitted.predictions.confidence
        sure = np.where(is_own, sure, np.where(data.codes < 0, (1 - sure) / 2, 1 - sure))
        result = replace(result, sets=labels, confidence=sure)
    if not (solution := fitted.solution) or not fitted.assessment:
        return result
    shares = fitted.target.shares(fitted.labels if goal.several else codes)
    notes = list(solution.notes)
    # Where the latest model doubts the tested table, a second look is worth while.
    review = np.where(is_own, fitted.review, np.maximum(fitted.review, 1))
    return replace(
        result,
        model=_chosen(method, priors, solution),
        trust=Trust(fitted.assessment, review, shares, fitted.suspects(), notes, fitted.outlook),
        saved=np.frombuffer(replace(fitted.saved(), form=data.several).to_bytes(), np.uint8),
    )


def _round(model: Model, goal: Goal, data: Dataset, answered: Answered | None) -> Round:
    """A search for one of several classes a row leaves the others to a fit."""
    answers = answered.answers if answered else {}
    labels = labels_of(data, answers) if goal.ranker or goal.terms or goal.several else {}
    read = goal.read(labels, answers, goal.wanted)
    search = Search.of(goal.ranker, read, goal.wanted) if goal.ranker else None
    if goal.several:
        target: Labels = goal.target(len(data.codes), labels, answers)
    elif search:
        return Round.of_search(model, labels, search)
    else:
        target = Classes.of_codes(data.codes, data.classes, audit.track_record(answers.values()))
    return Round(read, fit(model, target), [], None, search)


def _next(settings: PredictionSettings, data: Dataset, latest: Round, rows: Array) -> Suggestions:
    """`rows` are those that the goal asks for."""
    if settings["audit"]:
        seed = [settings["seed"], len(data.labelled)]
        rows = audit.draw(data.codes >= 0, settings["audit"], seed, data.twins)
    elif not len(rows) and not latest.search:
        again = np.array(latest.again[: settings["next_labels"] // AGAIN_EVERY], dtype=int)
        new, blank = latest.fit.questions(settings["next_labels"] - len(again)), again * np.nan
        more = again, blank, blank, blank, latest.fit.own_confidence(again)
        return Suggestions(*map(np.append, vars(new).values(), more))
    blank = np.full(len(rows), np.nan)
    return Suggestions(rows, blank, blank, blank, latest.fit.own_confidence(rows))


def _picture(graph: Graph, data: Dataset, suggested: Array) -> Picture:
    sample = np.random.default_rng(0).permutation(graph.n_nodes)[:PICTURED_NODES]
    pictured = np.union1d(
        sample, np.concatenate([data.labelled[: PICTURED_NODES // 3], suggested[:100]])
    )
    places, axes = layout(graph, data.points, given=data.adjacency is not None)
    return Picture(pictured, places[pictured], axes)


def _chosen(method: ModelSpec, priors: PriorValues, solution: Solution) -> Chosen:
    if solution.recipe is None:
        keys = ChosenKeys(kernel=method["kernel"], gamma=solution.system.gamma)
        return Chosen(keys, repr(explicit_kernel(method, priors)))
    kernel = {"type": "auto", "revision": REVISION} | asdict(solution.recipe)
    del kernel["without"]
    return Chosen(ChosenKeys(kernel=cast(KernelSpec, kernel), gamma=None), repr(solution.kernel))


def _diagnostics(fitted: Fit[Any], data: Dataset) -> Diagnostics:
    """Of the graph on the rows that the fit saw."""
    rows, graph = fitted.sample.rows, fitted.sample.learner.graph
    sizes = np.bincount(graph.components)
    unlabelled = np.delete(sizes, graph.components[data.codes[rows] >= 0])
    names, (nodes, marked) = fitted.target.names.tolist(), fitted.predictions.memberships
    won = np.bincount(marked[data.codes[nodes] < 0], minlength=len(names))
    stranded = [name for name, count in zip(names, won, strict=True) if not count]
    if stranded and won.sum() > 5 * len(names):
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
