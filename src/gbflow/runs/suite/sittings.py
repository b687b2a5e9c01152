"""Simulated sittings at the labelling page, from no labels: the truth answers what it asks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gbflow.labelling import audit
from gbflow.labelling.sitting import Sitting
from gbflow.runs.suite.contestant import Contestant, Outcome
from gbflow.runs.suite.protocol import Case, at_random
from gbflow.runs.suite.records import GBFLOW, Row

# The page refits after every answer. To save time, this does so only at these counts.
REFITS = (*range(1, 10), *range(10, 30, 2), *range(30, 401, 5))
CHECKPOINTS = (50, 75, 100)
YARDSTICK, YARDSTICK_DRAWS = 100, 10  # random labels, and how often they are drawn
AUDIT_ROWS, AUDITS = 30, 100


def sittings(gbflow: Contestant, trials: int) -> Iterator[Row]:
    truth = gbflow.truth
    drawn = (at_random(truth, YARDSTICK, trial) for trial in range(YARDSTICK_DRAWS))
    fits = [gbflow.fit(Case.of(truth, nodes, "yardstick", YARDSTICK, 0)) for nodes in drawn]
    yardstick = float(np.mean([outcome.right.mean() for outcome in fits]))
    for trial in range(trials):
        yield from _sitting(gbflow, trial, yardstick)


def _sitting(gbflow: Contestant, trial: int, yardstick: float) -> Iterator[Row]:
    truth, needed = gbflow.truth, dict[str, int]()
    sitting = Sitting(gbflow.model, {}, {}, trial)
    for count in (count for count in REFITS if count <= len(truth) - AUDIT_ROWS):
        while len(sitting.labels) < count and (asked := sitting.ask()):
            row, question = asked
            sitting.record(row, replace(question, answer=str(truth[row])))
        sitting.adopt(sitting.refit(sitting.labels, sitting.answers))
        if not sitting.latest.fit.solution:  # all answers so far name one class
            continue
        case = Case.of(truth, np.array(list(sitting.labels)), "sitting", count, trial)
        names = sitting.latest.predicted(np.arange(len(truth)))
        outcome = Outcome(
            case, truth, np.where(names == "", -1, names).astype(int), sitting.latest.fit
        )
        if count in CHECKPOINTS:
            lead = {f"lead over {YARDSTICK} random labels": outcome.right.mean() - yardstick}
            yield from case.rows(GBFLOW, lead | outcome.stated | _audited(outcome, sitting.audit))
        goals = {
            "find every class": len(sitting.latest.classes) > truth.max(),
            f"match {YARDSTICK} random labels": outcome.right.mean() >= yardstick,
        }
        needed = {goal: count for goal, met in goals.items() if met} | needed
        if count >= CHECKPOINTS[-1] and len(needed) == len(goals):
            break
    effort = {f"labels to {goal}": needed.get(goal, count) for goal in goals}
    effort["gave up"] = len(needed) < len(goals)
    yield from replace(case, condition="effort").rows(GBFLOW, effort)


def _audited(outcome: Outcome, running: audit.Audit | None) -> dict[str, float]:
    """Whether the page's own audit holds the accuracy, and how often a fresh one would."""
    right, real = outcome.predicted == outcome.truth, outcome.right.mean()
    samples = (audit.draw(~outcome.case.scored, AUDIT_ROWS, [seed]) for seed in range(AUDITS))
    audits = {
        f"audit of {AUDIT_ROWS}": [audit.exact_interval(right[s].sum(), len(s)) for s in samples]
    }
    if running:
        audits["audit on the page"] = [running.interval]
    measures = {}
    for name, intervals in audits.items():
        low, high = np.transpose(intervals)
        measures[f"{name}: holds"] = np.mean((low <= real) & (real <= high))
        measures[f"{name}: width"] = np.mean(high - low)
    return measures
