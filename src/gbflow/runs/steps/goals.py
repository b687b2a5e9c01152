"""From an experiment's settings to its goal, and what the goal makes of a prediction."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.data.dataset import Dataset
from gbflow.data.label_sets import marks_of, recoded
from gbflow.errors import InputError, listing, warn
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.answers.merging import TYPO, Answered
from gbflow.labelling.finding import Found, Search
from gbflow.labelling.goal import Goal, Round
from gbflow.labelling.promise.course import Course
from gbflow.labelling.promise.frozen import Attempts
from gbflow.labelling.promise.terms import Standing, Terms
from gbflow.model.fit import Fit
from gbflow.model.learners import Model
from gbflow.model.ranking import Ranker, texts_of
from gbflow.runs.config.settings import PredictionSettings

MOST_DRAWS = 200  # on one sheet


@dataclass(frozen=True, eq=False)
class Pursuit:
    """Where a promise or a search stands."""

    promise: Standing | None = None
    found: Found | None = None
    ranks: Array | None = None  # of the unread rows, from 1; 0 for a row that is read
    drawn_by: str = ""  # the test whose random rows the sheet holds
    test: list[Answer] = field(default_factory=list)  # the lines of one that starts with the sheet


def goal_of(settings: PredictionSettings, model: Model, answered: Answered) -> Goal:
    goal = Goal(several=bool(answered.data.several), in_table=answered.in_table)
    rows = answered.rows
    if "find" in settings["answers"]:
        ranker = Ranker(model, texts_of(rows.table, answered.data.preparation))
        goal = replace(goal, wanted=_wanted(settings["answers"]["find"], answered), ranker=ranker)
    if promise := settings.get("promise"):
        terms = Terms.of(promise["percent"], rows, promise["model"], settings["seed"])
        goal = replace(goal, terms=terms)
    return goal


def labels_of(data: Dataset, answers: Mapping[int, Answer]) -> dict[int, str]:
    """The table's own first, and then the answers as they came."""
    given = (row for row in data.labelled.tolist() if row not in answers)
    return {row: data.classes[data.codes[row]] for row in (*given, *answers)}


def pursue(
    goal: Goal, latest: Round, answered: Answered, count: int
) -> tuple[Pursuit, Array, tuple[list[str], Array] | None]:
    """With the rows that the goal asks about, if any, and a kept promise's labels and codes."""
    pursuit, rows, tested = Pursuit(), np.empty(0, int), None
    labels, unwanted, names = latest.labels, answered.disputes, answered.names
    if search := latest.search:
        ranks = np.zeros(answered.rows.size, int)
        ranks[search.order] = np.arange(len(search.order)) + 1
        pursuit = Pursuit(found=Found.of(search, labels, goal.wanted, len(ranks)), ranks=ranks)
        rows = search.order[:count]
    if not goal.terms:
        return pursuit, rows, None
    answers, rename = answered.answers, names if goal.wanted else names.label
    given, attempts = labels_of(answered.data, answers), Attempts.of(answered.tests)
    course = goal.course(given, answers, attempts, rename, goal.wanted, latest)
    if count and (test := course.new_test()):
        course = course.started(test)
        pursuit = replace(pursuit, test=test.events(answered.rows.label))
    if count and course.evidence and len(draws := course.draws(unwanted)):
        # Draws teach the test nothing that would change the next ones, so one sheet can hold all.
        draws = draws[: max(count, min(course.left or 0, MOST_DRAWS))]
        rows = np.concatenate([draws, course.passed_over(unwanted)])
        pursuit = replace(pursuit, drawn_by=course.evidence.test.name)
    elif len(doubtful := course.doubtful(unwanted)):
        rows = doubtful[:count]
    if course.kept and not search:
        tested = _tested(course, latest.fit, answered.data.classes)
    return replace(pursuit, promise=course.standing), rows, tested


def _tested(course: Course, fitted: Fit[Any], given: list[str]) -> tuple[list[str], Array]:
    """The labels and codes of a kept promise's table."""
    own, codes = fitted.coded
    frozen = course.evidence.classes if course.evidence else []
    labels = list(dict.fromkeys([*given, *own, *frozen]))
    latest = recoded(codes, own, labels)
    codes = course.table(labels, latest)
    if course.partly:  # a tested set that an answer contradicts is wrong for sure
        target = fitted.target
        marks = marks_of([*labels, ""], target.names.tolist())[codes[target.nodes]]
        wrong = target.nodes[~target.agree(marks) | (codes[target.nodes] < 0)]
        codes[wrong] = latest[wrong]
    return labels, codes


def searched(search: Search, answered: Answered, wanted: str) -> tuple[Array, Array]:
    """Each row's class and probabilities. An unread row has no class while it is a guess."""
    data = answered.data
    codes, chances = data.codes.copy(), np.zeros((len(data.codes), len(data.classes)))
    if search.left:
        code, others = data.classes.index(wanted), np.bincount(codes[data.labelled]).astype(float)
        others[code] = 0
        chances += np.outer(1 - search.left.chances, others / others.sum())
        chances[:, code] = search.left.chances
        if search.has_estimate:
            codes[search.order] = chances[search.order].argmax(axis=1)
    chances[data.labelled] = data.codes[data.labelled, None] == np.arange(len(data.classes))
    return codes, chances


def _wanted(typed: str, answered: Answered) -> str:
    wanted, classes = answered.names(typed), answered.data.class_names
    if wanted in classes:
        return wanted
    # "irrelevant" is close to "relevant" and "type 2" to "type 1", and neither is a slip.
    given = answered.names.classes_of(*answered.given)
    words = [name for name in given if not any(map(str.isdigit, name))]
    unlike = [name for name in words if wanted.casefold() not in name.casefold()[1:]]
    if wanted not in answered.slots or get_close_matches(wanted, unlike, cutoff=TYPO):
        known = listing(map(repr, [name for name in answered.slots if name != wanted]))
        raise InputError(
            f"find: there is no class {typed!r}, only {known}. Name one of those, or label one "
            f"row as {typed!r} first."
        )
    if len(classes) > 1:
        warn(
            f"No row is labelled {wanted!r}, so nothing counts as found. The classes are "
            f"{listing(map(repr, classes))}. If you want one of those, name it with --find."
        )
    return wanted
