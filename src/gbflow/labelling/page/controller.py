"""A sitting as the page conducts it: one open question, and each answer saved at once."""

import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from gbflow.errors import GBFlowError, InputError
from gbflow.labelling.answers import ANSWERS, ledger
from gbflow.labelling.answers.answer import PAGE, Answer
from gbflow.labelling.answers.merging import ClassNames
from gbflow.labelling.page.refitting import Refitter
from gbflow.labelling.page.view import Turn, View
from gbflow.labelling.sitting import Sitting

PATIENCE = 0.05  # seconds: a refit this quick is awaited, and a slower one runs behind the page
MEASURING = 20  # random rows that one press of "Measure" asks for


class OutOfTurn(GBFlowError):
    """The question was already dealt with: in another tab, or by the same request sent twice."""


class Controller:
    """Every action names the turn that it was meant for, so none can count twice."""

    def __init__(
        self, sitting: Sitting, view: View, folder: Path, write: Callable[[], str], exact: bool
    ) -> None:
        """`write` writes the results into `folder`, and returns their summary."""
        self.sitting, self.view, self.folder = sitting, view, folder
        self.unwritten = False  # whether there are answers that the results do not have yet
        self._write, self._exact = write, exact
        self._recorded = len(ledger.read(folder / ANSWERS))
        self._past = [
            Turn(row, answer, [])
            for row, answer in sitting.answers.items()
            if row not in sitting.given
        ]
        self._acting, self._reading = threading.Lock(), threading.Lock()
        self._refitter = Refitter(self._refit)
        self._map = view.map(sitting.latest)
        self._open(self._next())

    def state(self) -> dict[str, Any]:
        with self._reading:
            failure = self._refitter.failure
            return self.view.state(self.sitting, self._turn) | {
                "turn": self._name,
                "last": self.view.recalled(self._past[-1]) if self._past else None,
                "fitting": self._refitter.busy,
                "failure": failure and f"The model could not be updated: {failure}",
                "scene": self._map,
            }

    def answer(self, name: str, typed: str) -> None:
        typed = typed.encode(errors="replace").decode().replace("\0", "").strip()
        if typed in ("", "?"):
            raise InputError("A class needs a name. If you cannot tell, skip the row.")
        with self._action(name):
            turn = self._question()
            spelt = ClassNames(list(self.sitting.labels.values()), self._exact)
            answer = replace(turn.question, answer=spelt(typed), source=PAGE)
            self._save(answer)
            with self._reading:
                self.sitting.record(turn.row, answer)
                self._past.append(turn._replace(question=answer))
            self._update()
            self._open(self._next())

    def skip(self, name: str) -> None:
        with self._action(name):
            turn = self._question()
            with self._reading:
                self.sitting.skip(turn.row, turn.question)
                self._past.append(turn)
            self._update()
            self._open(self._next())

    def undo(self, name: str) -> None:
        with self._action(name):
            if not self._past:
                raise InputError("There is nothing to undo.")
            turn = self._past[-1]
            question = replace(turn.question, answer="")
            if turn.question.answer:
                self._save(question)
            with self._reading:
                self.sitting.reopen(turn.row, question)
                self._past.pop()
            self._update()
            self._open(turn._replace(question=question))

    def measure(self, name: str) -> None:
        """Ask only random rows for a while, or stop doing so."""
        with self._action(name), self._reading:
            self.sitting.audits_due = 0 if self.sitting.audits_due else MEASURING

    def finish(self) -> str:
        with self._acting:
            self._refitter.wait()
            summary = self._write()
            self.unwritten = False
            return summary

    def close(self) -> None:
        self._refitter.close()

    @contextmanager
    def _action(self, name: str) -> Iterator[None]:
        with self._acting:
            if name != self._name:
                raise OutOfTurn("That row was already dealt with, perhaps in another tab.")
            yield

    def _question(self) -> Turn:
        if self._turn is None:
            raise InputError("No row is left to label.")
        return self._turn

    def _save(self, answer: Answer) -> None:
        ledger.append(self.folder / ANSWERS, [answer])
        self._recorded += 1
        self.unwritten = True

    def _next(self) -> Turn | None:
        with self._reading:
            if not (asked := self.sitting.ask()):
                return None
            row, question = asked
            question = self.view.rows.identified(row, question, self._recorded)
            return Turn(row, question, self.view.likeliest(self.sitting.latest, row, question))

    def _open(self, turn: Turn | None) -> None:
        with self._reading:
            self._turn, self._name = turn, secrets.token_hex(8)

    def _update(self) -> None:
        self._refitter.request()
        if self._refitter.seconds < PATIENCE:
            self._refitter.wait(PATIENCE)

    def _refit(self) -> None:
        with self._reading:
            labels, queue = self.sitting.labels, self.sitting.latest.queue
            answers = dict(self.sitting.answers)
        latest = self.sitting.refit(labels, answers)
        dots = self.view.map(latest, queue)  # the open question may be from the last queue
        with self._reading:
            self.sitting.adopt(latest)
            self._map = dots
