"""A sitting: the answers so far, and the fit that asks the next question."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from gbflow.labelling import audit
from gbflow.labelling.answers.answer import AUDIT, PICKED, SUGGESTED, Answer
from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.finding import Found, Search
from gbflow.labelling.goal import AGAIN_EVERY, Goal, Round
from gbflow.labelling.promise.course import Course
from gbflow.labelling.promise.frozen import Attempts, Frozen
from gbflow.model.learners import Model


class Sitting:
    """The answers so far and the model fitted to them. It keeps nothing on disk.

    Call `ask`, `record` and `adopt(refit(...))` in turn. `refit` changes nothing, so it can run
    on another thread while the next question comes from the fit before.
    """

    def __init__(
        self,
        model: Model,
        given: Mapping[int, str],
        answers: Mapping[int, Answer],
        seed: int = 0,
        disputed: Collection[int] = (),
        goal: Goal | None = None,
    ) -> None:
        self.goal, self.attempts = goal or Goal(), Attempts()
        self.names: Callable[[str], str] = str  # a class's present name
        self.label: Callable[[str], str] = str  # and a whole label's
        self.keep: Callable[[Frozen], None] = lambda test: None  # before a test's first draw
        self._labels: dict[int, str] | None = None
        self._course: Course | None = None
        self._model, self.given, self._seed = model, given, seed
        self._shares = model.class_shares or {}
        self.size = model.graph.n_nodes
        self.answers = dict(answers)  # by row, oldest first
        self.skipped: set[int] = set()
        self.disputed = set(disputed)  # they wait for a decision, and are not asked about
        self.audits_due = 0  # the next questions that are to be random, whatever the schedule
        self._random_skips = self._since_again = 0
        self.latest = self.refit(self.labels, self.answers)

    @property
    def labels(self) -> dict[int, str]:
        if self._labels is None:
            self._labels = {**self.given, **{row: a.answer for row, a in self.answers.items()}}
        return self._labels

    @property
    def read(self) -> Mapping[int, str]:
        return self.goal.read(self.labels, self.answers, self.wanted)

    @property
    def partly(self) -> Collection[int]:
        """The labelled rows that may be asked about again."""
        return self.goal.partly(self.labels, self.answers, self.wanted)

    @property
    def audit(self) -> audit.Audit | None:
        return audit.measure(list(self.answers.values()))

    @property
    def wanted(self) -> str:
        return self.names(self.goal.wanted)

    @property
    def found(self) -> Found | None:
        search = self.latest.search
        return Found.of(search, self.read, self.wanted, self.size) if search else None

    @property
    def course(self) -> Course | None:
        if self.goal.terms and not self._course:
            rename = self.names if self.wanted else self.label
            self._course = self.goal.course(
                self.labels, dict(self.answers), self.attempts, rename, self.wanted, self.latest
            )
        return self._course

    def refit(self, labels: Mapping[int, str], answers: Mapping[int, Answer]) -> Round:
        if ranker := self.goal.ranker:
            read = self.goal.read(labels, answers, self.wanted)
            return Round.of_search(self._model, read, Search.of(ranker, read, self.wanted))
        target = self.goal.target(self.size, labels, answers)
        return Round.of(self._model, labels, target, self.skipped | self.disputed)

    def adopt(self, latest: Round) -> None:
        self.latest, self._course = latest, None

    def follow(self, given: Mapping[int, str], answered: Answered) -> None:
        """Take over what the record now says, after a renaming or a change of any answer."""
        self.given, self.answers = given, dict(answered.answers)
        self.disputed, self.attempts = set(answered.disputes), Attempts.of(answered.tests)
        self.names, self.label = answered.names, answered.names.label
        self._labels = self._course = None
        self.goal = replace(self.goal, in_table=answered.in_table)
        if self._shares:
            self._model.class_shares = answered.names.shares(self._shares)

    def ask(self) -> tuple[int, Answer] | None:
        """The next row and its open question; None when no row is left."""
        closed = np.zeros(self.size, dtype=bool)
        closed[[*self.read, *self.skipped, *self.disputed]] = True
        if (row := self._again(is_due=bool(closed.all()))) is not None:
            return row, Answer(str(row + 1), asked=PICKED)
        if closed.all():
            return None
        if not self.audits_due and (asked := self._ask_for_promise()):
            return asked
        is_audit = bool(self.audits_due) or self.latest.is_audit_due([*self.answers.values()])
        seed = [self._seed, len(self.answers), len(self.skipped)]
        row = self.latest.next_row(closed, is_audit, seed)
        question = self.latest.question(row, AUDIT if is_audit else SUGGESTED)
        return row, replace(question, skipped=self._random_skips if is_audit else 0)

    def record(self, row: int, answer: Answer) -> None:
        self._since_again = 0 if row in self.labels else self._since_again + 1
        self.answers[row] = answer
        self._labels = self._course = None
        if answer.asked == AUDIT:
            self._random_skips, self.audits_due = 0, max(self.audits_due - 1, 0)

    def skip(self, row: int, question: Answer) -> None:
        self.skipped.add(row)
        self.pass_over(question)

    def pass_over(self, question: Answer) -> None:
        """A random row that is not answered as such might have been right or wrong."""
        self._random_skips += question.asked == AUDIT

    def reopen(self, row: int, question: Answer) -> None:
        """Take back the row's answer or its skip."""
        self.answers.pop(row, None)
        self.skipped.discard(row)
        self._labels = self._course = None
        if question.asked == AUDIT:
            self._random_skips = question.skipped

    def _again(self, is_due: bool) -> int | None:
        """A row that was answered before a class that it may well have was known."""
        if not self.latest.again or self.audits_due:
            return None
        if not is_due and self._since_again < AGAIN_EVERY - 1:
            return None
        partly = {*self.partly} - self.skipped - self.disputed  # the fit may lag behind the answers
        return next((row for row in self.latest.again if row in partly), None)

    def _ask_for_promise(self) -> tuple[int, Answer] | None:
        if not (course := self.course):
            return None
        if test := course.new_test():
            self.keep(test)
            self._course = course = course.started(test)
            self.attempts = course.attempts
        unwanted = self.skipped | self.disputed
        if course.evidence and len(draws := course.draws(unwanted)):
            row = int([*course.passed_over(unwanted), draws[0]][0])
            question, name = self.latest.question(row, AUDIT), course.evidence.test.name
            return row, replace(question, skipped=self._random_skips, test=name)
        for row in course.doubtful(unwanted)[:1].tolist():
            return row, self.latest.question(row, SUGGESTED)
        return None
