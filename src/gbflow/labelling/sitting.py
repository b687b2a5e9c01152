"""Which row to ask about next, one at a time, and when more answers stop helping."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.labelling import audit
from gbflow.labelling.answers.answer import AUDIT, SUGGESTED, Answer
from gbflow.model.fit import Fit, fit
from gbflow.model.learners import Model
from gbflow.model.targets import Classes

QUEUE = 6  # suggestions from each fit: enough for the answers that come while the next one runs
FIRST_AUDIT = 12  # with fewer labels, measuring the model is a waste of an answer
AUDIT_EVERY = 4
SETTLED_AUDIT_EVERY = 2  # once labels stop helping, measuring is the better use of an answer
SETTLING = 20  # over this many answers...
SETTLED_CHANGE = 0.02  # ...fewer than this share of the predictions changed,
STALLING, STALLED_GAIN = 60, 0.005  # or over this many the expected accuracy rose by less
WATCHED_ROWS = 2_000


@dataclass(frozen=True, eq=False)
class Round:
    """The fit to some labels, and the rows that it would ask about."""

    labels: Mapping[int, str]
    fit: Fit[Classes]
    queue: list[int]

    @property
    def classes(self) -> list[str]:
        return list(self.fit.target.names)

    def predicted(self, rows: Array | int) -> Array:
        """Class names, with "" where there is none."""
        codes = self.fit.labels[rows] if self.fit.solution else np.full(np.shape(rows), -1)
        return self.fit.target.show(codes)


@dataclass(frozen=True)
class Milestone:
    classes: int
    accuracy: float
    predicted: Array  # at the watched rows


class Sitting:
    """The answers so far and the model fitted to them. It keeps nothing on disk.

    Call `ask`, `record` and `adopt(refit(labels))` in turn. `refit` changes nothing, so it can run
    on another thread while the next question comes from the fit before.
    """

    def __init__(
        self,
        model: Model,
        given: Mapping[int, str],
        answers: Mapping[int, Answer],
        seed: int = 0,
    ) -> None:
        self._model, self.given, self._seed = model, given, seed
        self.size = model.graph.n_nodes
        self.answers = dict(answers)  # by row, oldest first
        self.skipped: set[int] = set()
        self.audits_due = 0  # the next questions that are to be random, whatever the schedule
        self._random_skips = 0
        self._watched = np.random.default_rng(0).permutation(self.size)[:WATCHED_ROWS]
        self._milestones: dict[int, Milestone] = {}  # by the number of labels
        if len(answers) >= SETTLING:
            self.adopt(self.refit(dict(list(self.labels.items())[:-SETTLING])))
        self.adopt(self.refit(self.labels))

    @property
    def labels(self) -> dict[int, str]:
        return {**self.given, **{row: answer.answer for row, answer in self.answers.items()}}

    @property
    def audit(self) -> audit.Audit | None:
        return audit.measure(list(self.answers.values()))

    def refit(self, labels: Mapping[int, str]) -> Round:
        fitted = fit(self._model, Classes.of_names(self.size, labels))
        count = QUEUE + min(len(self.skipped), 5 * QUEUE)  # a skipped row is suggested again
        return Round(labels, fitted, fitted.questions(count).nodes.tolist())

    def adopt(self, latest: Round) -> None:
        self.latest, count = latest, len(latest.labels)
        self._milestones = {n: past for n, past in self._milestones.items() if n < count}
        if stated := latest.fit.assessment:
            predicted = latest.predicted(self._watched)
            self._milestones[count] = Milestone(len(latest.classes), stated.accuracy, predicted)

    def ask(self) -> tuple[int, Answer] | None:
        """The next row and its open question; None when no row is left."""
        closed = np.zeros(self.size, dtype=bool)
        closed[[*self.labels, *self.skipped]] = True
        if closed.all():
            return None
        drawn = int(audit.draw(closed, 1, [self._seed, len(self.answers), len(self.skipped)])[0])
        is_audit = self._is_audit_due()
        row = drawn if is_audit else next((r for r in self.latest.queue if not closed[r]), drawn)
        question = Answer(
            id=str(row + 1),
            asked=AUDIT if is_audit else SUGGESTED,
            predicted=str(self.latest.predicted(row)),
            labels=len(self.latest.labels) if self.latest.fit.solution else 0,
            skipped=self._random_skips if is_audit else 0,
        )
        return row, question

    def record(self, row: int, answer: Answer) -> None:
        self.answers[row] = answer
        if answer.asked == AUDIT:
            self._random_skips, self.audits_due = 0, max(self.audits_due - 1, 0)

    def skip(self, row: int, question: Answer) -> None:
        self.skipped.add(row)
        self._random_skips += question.asked == AUDIT

    def reopen(self, row: int, question: Answer) -> None:
        """Take back the row's answer or its skip."""
        self.answers.pop(row, None)
        self.skipped.discard(row)
        if question.asked == AUDIT:
            self._random_skips = question.skipped

    @property
    def changed(self) -> float | None:
        """The share of the predictions that the last answers changed."""
        span = self._span(SETTLING)
        return float(np.mean(span[0].predicted != span[1].predicted)) if span else None

    @property
    def settled(self) -> bool:
        """Whether more labels have stopped helping."""
        short, long, changed = self._span(SETTLING), self._span(STALLING), self.changed
        if not short or changed is None or short[0].classes != short[1].classes:
            return False
        stalled = long is not None and long[1].accuracy - long[0].accuracy < STALLED_GAIN
        return changed < SETTLED_CHANGE or stalled

    def _span(self, answers: int) -> tuple[Milestone, Milestone] | None:
        """The last model that had at least `answers` fewer labels, and the present one."""
        now = len(self.latest.labels)
        earlier = [count for count in self._milestones if count <= now - answers]
        if not earlier or now not in self._milestones:
            return None
        return self._milestones[max(earlier)], self._milestones[now]

    def _is_audit_due(self) -> bool:
        if self.audits_due:
            return True
        if not self.latest.fit.solution or len(self.labels) < FIRST_AUDIT:
            return False
        every = SETTLED_AUDIT_EVERY if self.settled else AUDIT_EVERY
        last = list(self.answers.values())[1 - every :]
        return len(last) == every - 1 and all(answer.asked != AUDIT for answer in last)
