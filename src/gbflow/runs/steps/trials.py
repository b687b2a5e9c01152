"""Repeated trials: show each method a few labels, and score it on the known ones."""

from collections.abc import Callable
from functools import partial
from itertools import groupby, product

import numpy as np

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.data.label_sets import coded, recoded
from gbflow.errors import InputError
from gbflow.model.class_sets import ClassSets
from gbflow.model.class_shares import shares_by_code
from gbflow.model.fit import sets_from
from gbflow.model.learners import Model
from gbflow.model.solution import UNREACHED
from gbflow.runs.config.keys import digest
from gbflow.runs.config.settings import TrialSettings
from gbflow.runs.config.types import ModelSpec
from gbflow.runs.steps.methods import Models
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph
from gbflow.runs.steps.summary import Shard


def trials(
    settings: TrialSettings,
    data: Dataset,
    stored: StoredGraph,
    priors: PriorValues,
    kernels: KernelMatrices,
) -> Shard:
    network = stored.restored()
    models = Models(data, network, priors, kernels)
    per_class, score_all = settings["draw"] == "per_class", settings["score"] == "all"
    _check_budget(data, max(settings["labels"]), per_class, score_all)
    cases = list(product(settings["labels"], range(*settings["trials"])))
    pools = [data.labelled[own > 0] for own in data.marks.T] if data.several else None
    draws = [draw(data.codes, *case, settings["seed"], per_class, pools) for case in cases]

    def predictor(method: ModelSpec | str) -> Callable[[Array], Array]:
        if isinstance(method, str):
            named = _best_naming(priors[method], data.codes)
            return lambda nodes: named
        model = models(method)
        if data.several:
            return partial(_predicted_sets, model, data)
        told = shares_by_code(model.class_shares, data.classes)
        return lambda nodes: model.predict_codes(nodes, data.codes[nodes], told)

    def accuracy(predicted: Array, nodes: Array) -> float:
        scored = data.codes >= 0
        if not score_all:
            scored[nodes] = False
        elif len(data.classes) == 2 and not data.several:
            # The paper's protocol: a score of 0 is class +1.
            predicted = np.where(predicted == UNREACHED, 1, predicted)
        return float((predicted == data.codes)[scored].mean())

    results = {}
    # Methods on one graph kernel take each draw together, while its columns are at hand.
    by_kernel = sorted(settings["methods"].items(), key=lambda item: _sharing(*item))
    for _, group in groupby(by_kernel, key=lambda item: _sharing(*item)):
        predictors = {name: predictor(method) for name, method in group}
        scores = np.array(
            [[accuracy(p(nodes), nodes) for p in predictors.values()] for nodes in draws]
        )
        for name, column in zip(predictors, scores.T, strict=True):
            results[name] = column.reshape(len(settings["labels"]), -1)
    edges = None if stored.adjacency is None else network.n_edges
    return Shard(results, settings["trials"], network.n_nodes, edges, data.notes)


def _predicted_sets(model: Model, data: Dataset, nodes: Array) -> Array:
    """Each row's place among the data's own sets, or -1 for any other."""
    target = ClassSets(len(data.codes), data.labelled, data.marks, np.array(data.class_names))
    labels, codes = coded(data.class_names, sets_from(model, target, np.isin(target.nodes, nodes)))
    return recoded(codes, labels, data.classes)


def _sharing(name: str, method: ModelSpec | str) -> str:
    """A default model keeps columns of its own, so only one is held at a time."""
    if isinstance(method, str) or method["kernel"]["type"] == "auto":
        return name
    return digest(method["kernel"])


def _check_budget(data: Dataset, budget: int, per_class: bool, score_all: bool) -> None:
    if len(data.classes) == 1:
        raise InputError(
            f"{data.origin}: only one class, {data.classes[0]!r}, is labelled. "
            "Trials need labels of at least two."
        )
    counts = data.class_counts if data.class_names else np.zeros(1, int)
    if per_class and data.classes and budget > counts.min():
        raise InputError(
            f"{data.origin}: class {data.class_names[counts.argmin()]!r} has {counts.min()} "
            f"labels, too few to draw {budget}. Lower evaluate.labels."
        )
    if budget * (len(counts) if per_class else 1) + (not score_all) > len(data.labelled):
        raise InputError(
            f"{data.origin} has {len(data.labelled)} labels, too few to draw {budget} and score "
            "the rest. Lower evaluate.labels."
        )


def _best_naming(groups: Array, codes: Array) -> Array:
    """A clustering's groups, each named after the class that makes it most accurate."""
    groups, known = np.unique(groups, return_inverse=True)[1], codes >= 0
    overlap = np.zeros((groups.max() + 1, codes.max() + 1))
    np.add.at(overlap, (groups[known], codes[known]), 1)
    if overlap.shape == (2, 2):  # spares the paper's jobs the import below
        return groups if np.trace(overlap) >= overlap.sum() / 2 else 1 - groups
    from scipy.optimize import linear_sum_assignment

    names = np.full(len(overlap), UNREACHED)
    matched, classes = linear_sum_assignment(overlap, maximize=True)
    names[matched] = classes
    return names[groups]


def draw(
    codes: Array,
    budget: int,
    trial: int,
    seed: int,
    per_class: bool,
    pools: list[Array] | None = None,
) -> Array:
    """`budget` of the rows with a known class, in all or from each class.

    `pools` has the rows of each class, where a row may have several.
    """
    random = np.random.default_rng([budget, trial, seed])
    if not per_class:
        return random.choice(np.flatnonzero(codes >= 0), budget, replace=False)
    pools = pools or [np.flatnonzero(codes == code) for code in range(codes.max() + 1)]
    return np.concatenate([random.choice(pool, budget, replace=False) for pool in pools])
