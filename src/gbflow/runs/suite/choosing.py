"""Labels chosen as `next_labels` suggests, starting from one random label a class."""

from collections.abc import Iterator

import numpy as np

from gbflow.runs.suite.contestant import Contestant, Fit
from gbflow.runs.suite.problems import Problem
from gbflow.runs.suite.protocol import ACTIVE_TOTAL, Case, first_labels
from gbflow.runs.suite.records import GBFLOW, Row

SMALLEST_BATCH = 5


def chosen(problem: Problem, gbflow: Contestant, trials: int) -> Iterator[Row]:
    """The scores and the stated accuracy, with as many labels as each larger budget gives."""
    for start in first_labels(problem, trials):
        fit = gbflow.fit(start)
        for budget in problem.group.budgets[1:]:
            total = min(budget * problem.classes, len(problem.codes) // 2)
            fit = _grown(gbflow, fit, total, max(SMALLEST_BATCH, problem.classes))
            case = Case.of(problem.codes, fit.case.nodes, "chosen labels", budget, start.trial)
            yield from case.rows(GBFLOW, fit.scores | fit.stated)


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
        for method, fit in fits.items():
            yield from case.rows(method, {"errors": np.sum(~fit.right)})


def _grown(gbflow: Contestant, fit: Fit, total: int, batch: int) -> Fit:
    while (count := min(batch, total - len(fit.case.nodes))) > 0:
        nodes = np.append(fit.case.nodes, gbflow.suggest(fit, count))
        fit = gbflow.fit(Case.of(fit.truth, nodes, fit.case.condition, total, fit.case.trial))
    return fit
