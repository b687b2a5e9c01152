"""The goal of a sitting: to label the table or find one class, with or without a promise."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.data.label_sets import NONE, classes_in, members
from gbflow.labelling import audit
from gbflow.labelling.answers.answer import AUDIT, SUGGESTED, Answer
from gbflow.labelling.finding import Search
from gbflow.labelling.promise.course import Beliefs, Course
from gbflow.labelling.promise.frozen import Attempts
from gbflow.labelling.promise.terms import Terms
from gbflow.model.class_sets import ClassSets
from gbflow.model.fit import Fit, fit
from gbflow.model.learners import Model
from gbflow.model.ranking import Ranker
from gbflow.model.targets import Classes, Labels
from gbflow.model.trust.outlook import Outlook

QUEUE = 12  # suggestions from each fit: enough for the answers that come while the next one runs
FIRST_AUDIT = 12  # with fewer labels, measuring the model is a waste of an answer
AUDIT_EVERY = 5
AGAIN_EVERY = 3  # at most one question in so many is about a row that has a label


@dataclass(frozen=True, eq=False)
class Goal:
    """By default, to label the whole table as well as the answers allow."""

    wanted: str = ""  # the class to find
    ranker: Ranker | None = None
    terms: Terms | None = None  # of a promise
    several: bool = False  # classes a row
    in_table: str = ""  # the set of those of which the table's own labels say yes or no; "" for all

    def target(
        self, size: int, labels: Mapping[int, str], answers: Mapping[int, Answer]
    ) -> Classes | ClassSets:
        """`answers` are by row, oldest first."""
        record = audit.track_record(answers.values())
        if not self.several:
            return Classes.of_names(size, labels, record)
        return ClassSets.of_names(size, labels, self._offered(labels, answers), record)

    def partly(
        self, labels: Mapping[int, str], answers: Mapping[int, Answer], wanted: str
    ) -> dict[int, str]:
        """The labels that say nothing of the `wanted` class or, without one, of some class."""
        if not self.several:
            return {}
        needed = {wanted} if wanted else set(classes_in(labels.values()))
        return {
            row: labels[row]
            for row, offered in self._offered(labels, answers).items()
            if offered and not needed <= {*members(offered), *members(labels[row])}
        }

    def read(
        self, labels: Mapping[int, str], answers: Mapping[int, Answer], wanted: str
    ) -> Mapping[int, str]:
        """The labels that a search or a promise can count on."""
        if not (self.several and (wanted or self.terms)):
            return labels
        partly = self.partly(labels, answers, wanted)
        whole = {row: label for row, label in labels.items() if row not in partly}
        if not wanted:
            return whole
        return {row: wanted if wanted in members(label) else NONE for row, label in whole.items()}

    def course(
        self,
        labels: Mapping[int, str],
        answers: Mapping[int, Answer],
        attempts: Attempts,
        rename: Callable[[str], str],
        wanted: str,
        latest: "Round",
    ) -> Course:
        """`rename` gives the present name of the `wanted` class or, without one, of a label."""
        assert self.terms
        return Course(
            self.terms,
            wanted,
            self.read(labels, answers, wanted),
            answers,
            attempts,
            rename,
            latest.beliefs(wanted),
            self.several,
            {} if wanted else self.partly(labels, answers, wanted),
        )

    def _offered(self, labels: Mapping[int, str], answers: Mapping[int, Answer]) -> dict[int, str]:
        return {row: answers[row].offered if row in answers else self.in_table for row in labels}


@dataclass(frozen=True, eq=False)
class Round:
    """The fit to some labels, and the rows that it would ask about."""

    labels: Mapping[int, str]
    fit: Fit[Any]
    queue: list[int]
    outlook: Outlook | None
    search: Search | None = None  # in finding. The fit then has no labels, and so predicts nothing

    @classmethod
    def of(
        cls, model: Model, labels: Mapping[int, str], target: Labels, unwanted: Collection[int]
    ) -> "Round":
        """The `unwanted` rows are not to be asked about."""
        fitted = fit(model, target)
        queue = fitted.questions(QUEUE, unwanted).nodes.tolist()
        return cls(labels, fitted, queue, fitted.outlook if fitted.solution else None)

    @property
    def classes(self) -> list[str]:
        """What the columns of the probabilities stand for."""
        return list(self.fit.target.names)

    @cached_property
    def again(self) -> list[int]:
        """Labelled rows to ask about again, likeliest first."""
        fitted = self.fit
        return fitted.target.to_ask_again(fitted.probabilities).tolist() if fitted.solution else []

    @classmethod
    def of_search(cls, model: Model, labels: Mapping[int, str], search: Search) -> "Round":
        blank = fit(model, Classes.of_names(model.graph.n_nodes, {}))
        return cls(labels, blank, search.order[:QUEUE].tolist(), None, search)

    def beliefs(self, wanted: str) -> Beliefs | None:
        if self.search and self.search.left and self.search.has_estimate:
            chances = self.search.left.chances
            return Beliefs([wanted], np.zeros(len(chances), int), chances[:, None])
        if self.search or not (fitted := self.fit).solution:
            return None
        of_set = fitted.predictions.of_set
        return Beliefs(*fitted.coded, fitted.probabilities if of_set is None else of_set)

    def predicted(self, row: int) -> str:
        """Its label, or "" if it has none."""
        if not self.fit.solution:
            return ""
        labels, codes = self.fit.coded
        return labels[codes[row]] if codes[row] >= 0 else ""

    def is_audit_due(self, answers: Sequence[Answer]) -> bool:
        if not self.fit.solution or len(self.labels) < FIRST_AUDIT:
            return False
        own = [answer for answer in answers if answer.asked in (AUDIT, SUGGESTED)]
        last = own[1 - AUDIT_EVERY :]
        return len(last) == AUDIT_EVERY - 1 and all(answer.asked != AUDIT for answer in last)

    def next_row(self, closed: Array, at_random: bool, seed: Sequence[int]) -> int:
        """One of the rows that the mask leaves open, of which there must be one."""
        drawn = int(audit.draw(closed, 1, seed, self.fit.model.twins)[0])
        queue = self.search.order if self.search else self.queue
        return drawn if at_random else next((int(row) for row in queue if not closed[row]), drawn)

    def question(self, row: int, asked: str) -> Answer:
        """With what the model says of the row before it has the answer."""
        if not self.fit.solution:
            return Answer(str(row + 1), asked=asked)
        return Answer(
            str(row + 1),
            asked=asked,
            predicted=self.predicted(row),
            labels=len(self.labels),
            confidence=round(float(self.fit.own_confidence(np.array([row]))[0]), 4),
        )
