"""Labels chosen as `next_labels` suggests, starting from one random label a class."""

from collections.abc import Iterator

import numpy as np

from gbflow.runs.suite.contestant import Contestant, Outcome
from gbflow.runs.suite.problems import Problem
from gbflow.runs.suite.protocol import ACTIVE_TOTAL, Case, first_labels
from gbflow.runs.suite.records import GBFLOW, Row

SMALLEST_BATCH = 5


def chosen(problem: Problem, gbflow: Contestant, trials: int) -> Iterator[Row]:
    """The scores and the stated accuracy, with as many labels as each larger budget gives."""
    for start in first_labels(problem, trials):
        outcome = gbflow.fit(start)
        for budget in problem.group.budgets[1:]:
            total = min(budget * problem.classes, len(problem.codes) // 2)
            outcome = _grown(gbflow, outcome, total, max(SMALLEST_BATCH, problem.classes))
            case = Case.of(problem.codes, outcome.case.nodes, "chosen labels", budget, start.trial)
            yield from case.rows(GBFLOW, outcome.scores | outcome.stated)


def active(problem: Problem, gbflow: Contestant, trials: int) -> Iterator[Row]:
    """The errors that are left, to set beside those of the peers' active learners."""
    for start in first_labels(problem, trials):
        others = np.random.default_rng(start.trial).permutation(np.flatnonzero(start.scored))
        nodes = np.append(start.nodes, others)[:ACTIVE_TOTAL]
        case = Case.of(problem.codes, nodes, "active", ACTIVE_TOTAL, start.trial)
        fits = {
            "gbflow, random labels": gbflow.fit(case),
            GBFLOW: _grown(gbflow, gbflow.fit(start), ACTIVE_TOTAL, SMALLEST_BATCH),
        }
        for method, outcome in fits.items():
            yield from case.rows(method, {"errors": np.sum(~outcome.right)})


def _grown(gbflow: Contestant, outcome: Outcome, total: int, batch: int) -> Outcome:
    while (count := min(batch, total - len(outcome.case.nodes))) > 0:
        nodes = np.append(outcome.case.nodes, outcome.fit.questions(count).nodes)
        outcome = gbflow.fit(
            Case.of(outcome.truth, nodes, outcome.case.condition, total, outcome.case.trial)
        )
    return outcome
