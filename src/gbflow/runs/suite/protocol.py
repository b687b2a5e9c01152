"""Which labels every method is given, and how its answer is scored."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from gbflow.arrays import Array
from gbflow.runs.suite.catalogue import SITTINGS
from gbflow.runs.suite.groups import ACCURACY, MACRO_F1, NETWORKS, TABLES
from gbflow.runs.suite.problems import Problem
from gbflow.runs.suite.records import Row

PER_CLASS, PUBLIC_SPLIT, UNIFORM, WRONG = "per class", "public split", "uniform", "wrong labels"
RANDOM, SITTING = "random labels", "sitting"
RANDOM_BUDGETS, CHECKPOINTS = (50, 200, 600), (50, 100, 200, 400)
MOST_LABELLED = 0.7  # of the rows, so that some are left to score
JOB_TRIALS = 3
WRONG_SHARE = 0.1
ACTIVE_TOTAL = 20  # the labels at which the ways of choosing them are compared


@dataclass(frozen=True, eq=False)
class Case:
    """One set of given labels."""

    condition: str
    labels: int  # the budget
    trial: int
    nodes: Array
    codes: Array  # as given, which may be wrong
    scored: Array  # whether each row counts in the score

    @classmethod
    def of(cls, truth: Array, nodes: Array, condition: str, labels: int, trial: int) -> "Case":
        hidden = truth >= 0
        hidden[nodes] = False
        return cls(condition, labels, trial, nodes, truth[nodes], hidden)

    def rows(self, method: str, measures: Mapping[str, float]) -> list[Row]:
        return [
            Row(self.condition, method, self.labels, self.trial, measure, float(value))
            for measure, value in measures.items()
        ]


def all_cases(problem: Problem, trials: int) -> Iterator[Case]:
    """The cases on which gbflow meets its peers."""
    truth = problem.codes
    for case in per_class(problem, trials):
        yield case
        if problem.group is TABLES and case.labels > 1:
            yield with_wrong_labels(case)
            nodes = at_random(truth, len(case.nodes), case.trial)
            if np.ptp(truth[nodes]):
                yield Case.of(truth, nodes, UNIFORM, case.labels, case.trial)
    if problem.split is not None:
        yield public_split(problem)
    yield from random_labels(problem, trials)


def random_labels(problem: Problem, trials: int) -> Iterator[Case]:
    truth = problem.codes
    for count, trial in product(within(problem, RANDOM_BUDGETS), range(min(trials, JOB_TRIALS))):
        if np.ptp(truth[nodes := at_random(truth, count, trial)]):
            yield Case.of(truth, nodes, RANDOM, count, trial)


def within(problem: Problem, counts: Sequence[int]) -> list[int]:
    return [count for count in counts if count <= MOST_LABELLED * len(problem.codes)]


def sitting_seeds(name: str, problem: Problem, trials: int) -> range:
    """A sitting costs eighty fits, so the headline's sets get several, and large networks none."""
    return range(
        0 if problem.group is NETWORKS else min(trials, JOB_TRIALS if name in SITTINGS else 1)
    )


def finished(truth: Array, nodes: Array, predicted: Array) -> dict[str, float]:
    """The scores of the finished table: the answers for the `nodes`, and the predictions."""
    table = predicted.copy()
    table[nodes] = truth[nodes]
    return scores(truth[truth >= 0], table[truth >= 0])


def public_split(problem: Problem) -> Case:
    assert problem.split is not None
    nodes = np.flatnonzero(problem.split == "train")
    case = Case.of(problem.codes, nodes, PUBLIC_SPLIT, len(nodes) // problem.classes, 0)
    return replace(case, scored=problem.split == "test")


def per_class(problem: Problem, trials: int) -> Iterator[Case]:
    pools = [np.flatnonzero(problem.codes == code) for code in range(problem.classes)]
    spared = 2 if problem.group.hides_half else 1
    for budget, trial in product(problem.group.budgets, range(trials)):
        random = np.random.default_rng([budget, trial])
        drawn = [random.choice(p, min(budget, len(p) // spared), replace=False) for p in pools]
        yield Case.of(problem.codes, np.concatenate(drawn), PER_CLASS, budget, trial)


def first_labels(problem: Problem, trials: int) -> Iterator[Case]:
    """One random label a class."""
    return per_class(replace(problem, group=replace(problem.group, budgets=(1,))), trials)


def at_random(truth: Array, count: int, trial: int) -> Array:
    random = np.random.default_rng([count, trial])
    return random.choice(np.flatnonzero(truth >= 0), count, replace=False)


def with_wrong_labels(case: Case) -> Case:
    random, codes = np.random.default_rng(case.trial), case.codes.copy()
    classes = codes.max() + 1
    wrong = random.permutation(len(codes))[: int(np.ceil(WRONG_SHARE * len(codes)))]
    codes[wrong] += random.integers(1, classes, len(wrong))
    return replace(case, condition=WRONG, codes=codes % classes)


def scores(truth: Array, predicted: Array) -> dict[str, float]:
    """A row that is left without a class, as -1, counts as wrong."""
    classes = np.unique(truth)[:, None]
    belongs, assigned = truth == classes, predicted == classes
    f1 = 2 * (belongs & assigned).sum(axis=1) / (belongs.sum(axis=1) + assigned.sum(axis=1))
    return {ACCURACY: float(np.mean(truth == predicted)), MACRO_F1: float(f1.mean())}


def calibration(confidence: Array, right: Array) -> dict[str, float]:
    """The expected calibration error in ten bins, and the accuracy of the surer half."""
    bins = np.minimum((10 * confidence).astype(int), 9)
    surer = np.argsort(-confidence, kind="stable")[: len(right) // 2]
    error = np.abs(np.bincount(bins, right - confidence)).sum() / len(right)
    return {"calibration error": float(error), "surer half": float(right[surer].mean())}
