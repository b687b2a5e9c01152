"""All the suite's measurements on one data set."""

import warnings
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from gbflow.advice.active import suggest_labels
from gbflow.advice.labelling import label_all, predict_codes
from gbflow.arrays import Array
from gbflow.automatic.graph_kernels import NEIGHBOURS
from gbflow.automatic.model import Automatic
from gbflow.config.keys import Record
from gbflow.coordinates.scaling import Scaler
from gbflow.graphs.graph import Graph
from gbflow.kernels.features import Partition
from gbflow.recipe import Auto
from gbflow.steps.draws import draw
from gbflow.suite.catalogue import CATALOGUE
from gbflow.suite.peers import Peers, Scorer
from gbflow.suite.problems import Problem, load

COLUMNS = ["condition", "method", "labels", "trial", "measure", "value"]
TABLE_BUDGETS, NETWORK_BUDGETS = (1, 3, 5, 10), (1, 3, 5, 20)
ACTIVE_TOTAL, ACTIVE_BATCH = 20, 5
WRONG_SHARE = 0.1
Row = list[Any]


def compare(settings: Record) -> Record:
    name = settings["name"]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # the peers warn on most draws
        contest = Contest(
            load(name, settings["files"]), settings["trials"], CATALOGUE[name].one_scale
        )
        group = CATALOGUE[name].group
        rows = [*contest.per_class(), *contest.public_split()]
        if group in ("tables", "networks"):
            rows += contest.ablations()
        if group == "tables":
            rows += [*contest.rough_labels(), *contest.active()]
    return {"name": name, "group": group, "columns": COLUMNS, "rows": rows}


class Contest:
    def __init__(self, problem: Problem, trials: int, one_scale: bool) -> None:
        self.problem, self.truth, self.trials = problem, problem.codes, range(trials)
        self.classes = int(self.truth.max()) + 1
        self.budgets = TABLE_BUDGETS if problem.adjacency is None else NETWORK_BUDGETS
        raw = problem.attributes
        self.points = None if raw is None else Scaler(raw).transform(raw)
        if problem.adjacency is None:
            self.graph = Graph.from_points(self.points, k=NEIGHBOURS)
        else:
            self.graph = Graph(problem.adjacency)
        self.model = Automatic(self.graph, self.points, {}, Auto())
        self.peers = Peers(problem, one_scale)
        self.scorers: dict[str, Scorer] = {"gbflow": self._probabilities, **self.peers.scorers()}

    def per_class(self) -> Iterator[Row]:
        for budget, trial, nodes in self._draws():
            yield from self._all_methods(["per class", budget, trial], nodes, self.truth[nodes])

    def public_split(self) -> Iterator[Row]:
        if self.problem.split is not None:
            nodes = np.flatnonzero(self.problem.split == "train")
            case = ["public split", len(nodes) // self.classes, 0]
            yield from self._all_methods(
                case, nodes, self.truth[nodes], self.problem.split == "test"
            )

    def rough_labels(self) -> Iterator[Row]:
        """Labels as users give them: not balanced, and not all right."""
        for budget, trial, nodes in self._draws(self.budgets[1:]):
            uniform = draw(self.truth, len(nodes), trial, 0, per_class=False)
            if len(set(self.truth[uniform])) > 1:
                yield from self._all_methods(
                    ["uniform", budget, trial], uniform, self.truth[uniform]
                )
            random, codes = np.random.default_rng(trial), self.truth[nodes]
            wrong = random.permutation(len(nodes))[: int(np.ceil(WRONG_SHARE * len(nodes)))]
            codes[wrong] += random.integers(1, self.classes, len(wrong))
            yield from self._all_methods(
                ["wrong labels", budget, trial], nodes, codes % self.classes
            )

    def ablations(self) -> Iterator[Row]:
        names = [*self.model.menu.ingredients, *["relevant"] * self.model.menu.is_table]
        recipes = {f"without {name}": Auto(without=(name,)) for name in names}
        recipes |= {"without refining": Auto(rounds=0), "without balance": Auto(balance=0)}
        models = {
            name: Automatic(self.graph, self.points, {}, recipe) for name, recipe in recipes.items()
        }
        coin = Partition(np.random.default_rng(0).integers(2, size=len(self.truth)))
        models["with a random prior"] = Automatic(self.graph, self.points, {"coin": coin}, Auto())
        for (name, model), (budget, trial, nodes) in product(models.items(), self._draws()):
            right = (predict_codes(model, nodes, self.truth[nodes]) == self.truth)[
                self._hidden(nodes)
            ]
            yield ["ablation", name, budget, trial, "accuracy", float(right.mean())]

    def active(self) -> Iterator[Row]:
        """From one random label a class up to twenty labels. The value is the errors left."""

        def row(method: str, trial: int, predicted: Array) -> Row:
            errors = int((predicted != self.truth).sum())
            return ["active", method, ACTIVE_TOTAL, trial, "errors", errors]

        rivals = self.peers.active_learners()
        for _, trial, start in self._draws([1]):
            others = np.random.default_rng(trial).permutation(np.flatnonzero(self._hidden(start)))
            yield row("random", trial, self._grown(np.append(start, others)[:ACTIVE_TOTAL]))
            yield row("gbflow", trial, self._grown(start))
            for name, rival in rivals.items():
                yield row(name, trial, rival(start, self.truth, ACTIVE_TOTAL))
        first = suggest_labels(self.model, np.empty(0, int), None, None, ACTIVE_TOTAL).nodes
        yield row("gbflow, one batch from none", 0, self._grown(first))

    def _grown(self, nodes: Array) -> Array:
        while True:
            present, codes = np.unique(self.truth[nodes], return_inverse=True)
            labelling = label_all(self.model, nodes, codes, len(present))
            if len(nodes) >= ACTIVE_TOTAL:
                return present[labelling.codes]
            count = min(ACTIVE_BATCH, ACTIVE_TOTAL - len(nodes))
            more = suggest_labels(
                self.model, nodes, labelling.solution, labelling.probabilities, count
            )
            nodes = np.append(nodes, more.nodes)

    def _draws(self, budgets: Any = None) -> Iterator[tuple[int, int, Array]]:
        for budget, trial in product(budgets or self.budgets, self.trials):
            yield budget, trial, draw(self.truth, budget, trial, 0, per_class=True)

    def _hidden(self, nodes: Array) -> Array:
        hidden = self.truth >= 0
        hidden[nodes] = False
        return hidden

    def _probabilities(self, nodes: Array, codes: Array) -> Array:
        return label_all(self.model, nodes, codes, int(codes.max()) + 1).probabilities

    def _all_methods(
        self, case: Row, nodes: Array, codes: Array, scored: Array | None = None
    ) -> Iterator[Row]:
        condition, budget, trial = case
        scored = self._hidden(nodes) if scored is None else scored
        present, codes = np.unique(codes, return_inverse=True)
        for method, scorer in self.scorers.items():
            scores = np.nan_to_num(scorer(nodes, codes))[scored]
            right = present[scores.argmax(axis=1)] == self.truth[scored]
            measures = {"accuracy": right.mean()}
            if method in ("gbflow", "LabelSpreading"):
                measures |= calibration(scores.max(axis=1), right)
            for measure, value in measures.items():
                yield [condition, method, budget, trial, measure, float(value)]


def calibration(confidence: Array, right: Array) -> dict[str, float]:
    """The expected calibration error in ten bins, and the accuracy of the surer half."""
    bins = np.minimum((10 * confidence).astype(int), 9)
    surer = np.argsort(-confidence, kind="stable")[: len(right) // 2]
    error = np.abs(np.bincount(bins, right - confidence)).sum() / len(right)
    return {"calibration error": float(error), "surer half": float(right[surer].mean())}
