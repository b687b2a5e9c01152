"""Whole sittings from no labels, through the page's own code: the true classes give the answers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gbflow.labelling.sitting import Sitting
from gbflow.model.trust.outlook import NEXT_ANSWERS
from gbflow.runs.suite.contestant import Contestant, Outcome
from gbflow.runs.suite.groups import ACCURACY
from gbflow.runs.suite.problems import Problem
from gbflow.runs.suite.protocol import CHECKPOINTS, SITTING, Case, finished, within
from gbflow.runs.suite.records import GBFLOW, Row

REFIT_EVERY = 5  # answers; the page refits as often as it can
STOPPING = "stopping"


def sitting(problem: Problem, gbflow: Contestant, seed: int) -> Iterator[Row]:
    truth, checkpoints = problem.codes, within(problem, CHECKPOINTS)
    page = Sitting(gbflow.model, {}, {}, seed, disputed=np.flatnonzero(truth < 0).tolist())
    right, forecasts, told = {}, {}, None
    for count in range(REFIT_EVERY, max(checkpoints, default=0) + 1, REFIT_EVERY):
        while len(page.labels) < count and (asked := page.ask()):
            row, question = asked
            page.record(row, replace(question, answer=str(truth[row])))
        page.adopt(latest := page.refit(page.labels, page.answers))
        case = Case.of(truth, np.array(list(page.labels)), SITTING, count, seed)
        predicted = np.array([*map(int, latest.classes), -1])[latest.fit.labels]
        table = finished(truth, case.nodes, predicted)
        right[count] = table[ACCURACY]
        if latest.outlook:
            forecasts[count] = latest.outlook.mended / len(truth)
            told = told or (count if latest.outlook.may_stop else None)
        if count in checkpoints:
            outcome = Outcome(case, truth, predicted, latest.fit)
            yield from case.rows(GBFLOW, table | (outcome.stated if latest.outlook else {}))
    for count in (count for count in checkpoints if count + NEXT_ANSWERS in right):
        gain = right[count + NEXT_ANSWERS] - right[count]
        errors = {"mended": gain, "forecast error": abs(forecasts.get(count, 0) - gain)}
        yield from (Row(STOPPING, GBFLOW, count, seed, *pair) for pair in errors.items())
    if told:
        yield Row(
            STOPPING, GBFLOW, told, seed, "gain after the advice", right[max(right)] - right[told]
        )
