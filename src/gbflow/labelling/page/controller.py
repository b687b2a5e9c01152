"""A sitting as the page conducts it: one open question, and each answer saved at once."""

import json
import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from gbflow.errors import GBFlowError, InputError
from gbflow.labelling.answers.answer import AUDIT, CONFIRMED, PICKED, SUGGESTED, Answer
from gbflow.labelling.answers.names import require_a_name
from gbflow.labelling.page.browsing import Browser
from gbflow.labelling.page.journal import Journal, State
from gbflow.labelling.page.refitting import Refitter
from gbflow.labelling.page.view import Turn, View
from gbflow.labelling.sitting import Sitting

PATIENCE = 0.05  # seconds: a refit this quick is awaited, and a slower one runs behind the page
MEASURING = 20  # random rows that one press of "Measure" asks for


class OutOfTurn(GBFlowError):
    """The question was already dealt with: in another tab, or by the same request sent twice."""


class Step(NamedTuple):
    """What one press of Undo takes back. A skip changes nothing in the record."""

    subject: str
    answer: str
    before: State
    after: State
    turn: Turn | None = None  # gbflow's own question, which is asked again


class Controller:
    """Every action names the turn that it was meant for, so none can count twice."""

    def __init__(
        self, sitting: Sitting, view: View, journal: Journal, folder: Path, write: Callable[[], str]
    ) -> None:
        """`write` writes the results into `folder`, and returns their summary."""
        self.sitting, self.view, self.journal, self.folder = sitting, view, journal, folder
        self._write, self._browser = write, Browser(view, sitting)
        self._answered = journal.record.answered
        self._past = [self._resumed(row, before) for row, before in journal.earlier()]
        self._undone: list[Step] = []
        self._acting, self._reading = threading.Lock(), threading.Lock()
        self._refitter = Refitter(self._refit)
        sitting.keep = lambda test: journal.add(test.events(view.rows.label))
        sitting.follow(sitting.given, self._answered)
        self._map = json.dumps(view.map(sitting.latest))
        self._open(self._next())

    def state(self) -> dict[str, Any]:
        """Its long `scene` changes only with a refit, and so is kept as JSON."""
        with self._reading:
            failure = self._refitter.failure
            return self.view.state(self.sitting, self._answered, self._picked or self._asked) | {
                "turn": self._name,
                "by": self.journal.by,
                "last": _recalled(self._past),
                "undone": _recalled(self._undone),
                "fitting": self._refitter.busy,
                "failure": failure and f"The model could not be updated: {failure}",
                "scene": self._map,
            }

    def rows(self, which: str, text: str, count: int) -> dict[str, Any]:
        with self._acting:
            if which != "search":
                self._refitter.wait()
            asked = [self._asked.row] if self._asked else []
            return self._browser.rows(which, self._answered, text, count, asked)

    def answer(self, name: str, typed: str) -> None:
        typed = require_a_name(typed)
        with self._action(name):
            turn = self._question()
            answer = self._answer(turn, self._answered.names.label(typed))
            own = None if self._picked else turn
            self._do(self.view.rows.title(turn.row), answer.answer, {turn.row: [answer]}, own)

    def skip(self, name: str) -> None:
        with self._action(name):
            turn = self._question()
            if self._picked:
                self._open(self._asked)
            else:
                self._do(self.view.rows.title(turn.row), "", {}, turn)

    def pick(self, name: str, row: int) -> None:
        """Show this row. gbflow's own question waits, or a hard random row could be dodged."""
        with self._action(name):
            self._require_open([row])
            if self._answered.said.answers(row):
                turn = Turn(row, self._answered.reopened(row, self.journal.by), [])
            else:
                turn = self._turn(row, self.sitting.latest.question(row, PICKED))
            self._open(self._asked, turn._replace(is_picked=True))

    def confirm(self, name: str, typed: str, rows: Sequence[int], left: Sequence[int]) -> None:
        """Give a class to the `rows`. Those that were `left` are not offered for it again."""
        with self._action(name):
            label = self._answered.names.label(require_a_name(typed))
            self._require_open([*rows, *left])
            if any(map(self._answered.said.answers, rows)):
                raise OutOfTurn("Some of those rows have an answer by now. Nothing was saved.")
            self._browser.refused |= {(label, row) for row in left}
            if not rows:
                return
            asked = (self._turn(row, self.sitting.latest.question(row, CONFIRMED)) for row in rows)
            wanted: State = {turn.row: [self._answer(turn, label)] for turn in asked}
            self._do(f"{len(wanted)} row{'s' * (len(wanted) > 1)}", label, wanted)

    def rename(self, name: str, old: str, new: str) -> None:
        with self._action(name):
            if events := self.journal.record.renaming(old, new, self.journal.by):
                wanted: State = {event.old_name: [event] for event in events}
                self._do(f"The class {old}", events[-1].answer, wanted)

    def undo(self, name: str) -> None:
        with self._action(name):
            if not self._past:
                raise InputError("There is nothing to undo.")
            step = self._past[-1]
            self.journal.swap(step.after, step.before)
            with self._reading:
                self._undone.append(self._past.pop())
                if step.turn:
                    self.sitting.reopen(step.turn.row, step.turn.question)
            self._follow(step.turn or self._asked)

    def redo(self, name: str) -> None:
        with self._action(name):
            if not self._undone:
                raise InputError("There is nothing to redo.")
            step = self._undone[-1]
            self.journal.swap(step.before, step.after)
            self._take(step, self._undone[:-1])

    def measure(self, name: str) -> None:
        """Ask only random rows for a while, or stop doing so."""
        with self._action(name), self._reading:
            self.sitting.audits_due = 0 if self.sitting.audits_due else MEASURING

    def catch_up(self) -> None:
        with self._acting:
            self._catch_up()

    def finish(self) -> str:
        with self._acting:
            self._catch_up()
            self._refitter.wait()
            summary = self._write()
            self.journal.unwritten = False
            self._catch_up()  # with any answers that were in the sheet
            return summary

    def close(self) -> None:
        self._refitter.close()

    @contextmanager
    def _action(self, name: str) -> Iterator[None]:
        with self._acting:
            self._catch_up()
            if name != self._name:
                raise OutOfTurn(
                    "Nothing was saved: the answers had changed, perhaps in another tab. Try again."
                )
            yield

    def _catch_up(self) -> None:
        if self.journal.catch_up():
            self._follow(self._asked)

    def _answer(self, turn: Turn, label: str) -> Answer:
        return self._answered.offering(replace(turn.question, answer=label, by=self.journal.by))

    def _question(self) -> Turn:
        if not (turn := self._picked or self._asked):
            raise InputError("No row is left to label.")
        return turn

    def _require_open(self, rows: Sequence[int]) -> None:
        for row in rows:
            if not 0 <= row < self.sitting.size:
                raise InputError("The table has no such row.")
            if row in self.sitting.given:
                title = self.view.rows.title(row)
                raise InputError(f"{title} has its label in your table. Change it there.")

    def _do(self, subject: str, answer: str, wanted: State, turn: Turn | None = None) -> None:
        before = self.journal.state(wanted)
        self.journal.write(wanted)
        self._take(Step(subject, answer, before, self.journal.state(wanted), turn), [])

    def _take(self, step: Step, undone: list[Step]) -> None:
        with self._reading:
            self._past.append(step)
            self._undone = undone
            if (turn := step.turn) and step.answer:
                self.sitting.record(turn.row, self._answer(turn, step.answer))
            elif turn:
                self.sitting.skip(turn.row, turn.question)
        self._follow(None if step.turn else self._asked)

    def _follow(self, turn: Turn | None) -> None:
        """Bring the sitting up to the record, and go on with `turn` if its row is still open."""
        answered = self.journal.record.answered
        is_renamed = answered.names.former != self._answered.names.former
        given = self.journal.record.given if is_renamed else self.sitting.given
        with self._reading:
            self._answered = answered
            self.sitting.follow(given, answered)
            if turn and answered.said.answers(turn.row) and turn.row not in self.sitting.partly:
                self.sitting.pass_over(turn.question)
                turn = None
        self._refitter.request()
        if is_renamed:  # or the next answers would be compared with a name that is gone
            self._refitter.wait()
        elif self._refitter.seconds < PATIENCE:
            self._refitter.wait(PATIENCE)
        if turn and is_renamed:
            question = self.sitting.latest.question(turn.row, turn.question.asked)
            question = replace(question, skipped=turn.question.skipped, test=turn.question.test)
            turn = self._turn(turn.row, question)
        elif turn and not turn.likeliest:  # it was first asked before there was a model
            turn = Turn(*turn[:2], self.view.likeliest(self.sitting.latest, *turn[:2]))
        self._open(turn or self._next())

    def _resumed(self, row: int, before: list[Answer]) -> Step:
        after, answer = self.journal.state([row]), self._answered.answers[row]
        is_ours = not before and answer.asked in (AUDIT, SUGGESTED)
        turn = Turn(row, replace(after[row][0], answer=""), []) if is_ours else None
        return Step(self.view.rows.title(row), answer.answer, {row: before}, after, turn)

    def _next(self) -> Turn | None:
        with self._reading:
            asked = self.sitting.ask()
            return asked and self._turn(*asked)

    def _turn(self, row: int, question: Answer) -> Turn:
        if self._answered.said.answers(row):  # a class has come since
            question = replace(self._answered.reopened(row, self.journal.by), test=question.test)
        elif row in self.sitting.given:  # half of its prediction was given, so it is no audit
            question = replace(question, asked=PICKED)
        question = self.view.rows.identified(row, question, self._answered.recorded)
        return Turn(row, question, self.view.likeliest(self.sitting.latest, row, question))

    def _open(self, asked: Turn | None, picked: Turn | None = None) -> None:
        with self._reading:
            self._asked, self._picked, self._name = asked, picked, secrets.token_hex(8)

    def _refit(self) -> None:
        with self._reading:
            labels, queue = self.sitting.labels, self.sitting.latest.queue
            answers = dict(self.sitting.answers)
        latest = self.sitting.refit(labels, answers)
        dots = json.dumps(self.view.map(latest, queue))  # the open question may be from `queue`
        with self._reading:
            self.sitting.adopt(latest)
            self._map = dots


def _recalled(steps: list[Step]) -> dict[str, str] | None:
    return {"row": steps[-1].subject, "answer": steps[-1].answer} if steps else None
