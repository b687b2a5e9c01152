"""The trials of all shards, gathered into the cells of the tables."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.runs.config.settings import SummarySettings
from gbflow.runs.config.types import Experiment

PUBLISHED_TRIALS = 100
STANDARD_ERRORS = 3
SLACK = 0.001  # the paper's rounding, and a node or so


@dataclass(frozen=True, eq=False)
class Shard:
    """The outcome of one job of trials."""

    accuracy: dict[str, Array]  # for each method, budgets × trials
    trials: list[int]  # the first, and one past the last
    nodes: int
    edges: int | None  # None if the model never needed the whole graph
    notes: list[str]


@dataclass(frozen=True, eq=False)
class Cell:
    method: str
    labels: int
    accuracies: Array
    published: float | None

    @property
    def mean(self) -> float:
        return float(self.accuracies.mean())

    @property
    def sd(self) -> float:
        return float(self.accuracies.std(ddof=1)) if np.ptp(self.accuracies) else 0.0

    @property
    def standard_error(self) -> float:
        return self.sd / len(self.accuracies) ** 0.5

    @property
    def agrees(self) -> bool:
        """Whether the published mean is within the sampling error of both means."""
        error = self.sd * (1 / len(self.accuracies) + 1 / PUBLISHED_TRIALS) ** 0.5
        return (
            self.published is None
            or abs(self.mean - self.published) <= STANDARD_ERRORS * error + SLACK
        )


@dataclass(frozen=True, eq=False)
class Result:
    """One experiment's table."""

    name: str
    experiment: Experiment
    rows: dict[str, list[Cell]]  # by method
    facts: Shard  # any one, for the graph's size and the notes

    @property
    def budgets(self) -> list[int]:
        return list(self.experiment["evaluate"]["labels"])

    @property
    def budget_name(self) -> str:
        per_class = self.experiment["evaluate"].get("draw") == "per_class"
        return "Labels per class" if per_class else "Labelled nodes"

    @property
    def cells(self) -> list[Cell]:
        return [cell for row in self.rows.values() for cell in row]

    def title_of(self, method: str) -> str:
        return self.experiment["methods"][method]["title"]


def gather(settings: SummarySettings, shards: Sequence[Shard]) -> list[Result]:
    """Cells in the config's order and trials in theirs, however the work was divided."""
    results = []
    for name in dict.fromkeys(settings["owners"]):
        experiment = settings["record"]["config"]["experiments"][name]
        own = [
            shard for shard, owner in zip(shards, settings["owners"], strict=True) if owner == name
        ]
        own.sort(key=lambda shard: shard.trials)
        rows = {}
        for method, details in experiment["methods"].items():
            table = np.hstack([s.accuracy[method] for s in own if method in s.accuracy])
            published = details.get("published", {})
            rows[method] = [
                Cell(method, labels, accuracies, published.get(str(labels)))
                for labels, accuracies in zip(experiment["evaluate"]["labels"], table, strict=True)
            ]
        results.append(Result(name, experiment, rows, own[0]))
    return results
