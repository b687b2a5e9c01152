"""Where a promise stands, and whether to teach, to answer doubtful rows or to draw next."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import countOf
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.label_sets import classes_in, recoded
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.promise.evidence import Evidence
from gbflow.labelling.promise.frozen import LABELLED, Attempts, Frozen, risk_of
from gbflow.labelling.promise.planning import Allowance, Plan, Underway, cheapest, faults_met
from gbflow.labelling.promise.terms import Standing, Terms

# The best bet is 1 less the ratio of the faults there are to those allowed.
BETS = [0.3, 0.55, 0.8]
# The estimate of the rows left is made to err upwards, and a plan should not. About where a test
# starts, this share of it is real.
SEARCH_BIAS = 0.4
FIRST_TEST = 40  # labels; with fewer, the model knows too little of its own faults
FIRST_WARNING = 100  # labels; before that, the forecast of the cost still falls fast
BROAD_UNTIL = 200  # labels, up to which the rows that teach most beat the most doubtful ones
AFRESH = 0.6  # a new test must promise to cost this share of going on, as it spends risk for good
TRUST = 5  # the model's forecast weighs as much as the draws that would show so many faults
LOWER_FIGURES = (99, 98, 95, 90, 85, 80, 75, 70, 60, 50)


class Beliefs(NamedTuple):
    """What the latest model says. In finding, its one class is the wanted one."""

    classes: list[str]
    codes: Array
    chances: Array  # of each class, or for sets of classes only of the predicted one


@dataclass(frozen=True, eq=False)
class Course:
    """It is worked out afresh after every answer, and remembers nothing."""

    terms: Terms
    wanted: str
    labels: Mapping[int, str]
    answers: Mapping[int, Answer]
    attempts: Attempts
    names: Callable[[str], str]  # a class's present name
    beliefs: Beliefs | None
    several: bool = False  # then what is called a class here is a whole set
    # Sets that were given before some class was known. Their rows are open, like any that may err.
    partly: Mapping[int, str] = field(default_factory=dict)

    @cached_property
    def evidence(self) -> Evidence | None:
        """Of the last test that is still a test of this table."""
        for test in reversed(self.attempts.whole):
            classes = [self.names(name) for name in test.classes]
            # To merge classes after seeing the draws would be a second try on the same draws.
            known = {self.wanted, *self.labels.values(), *self.partly.values()}
            are_apart = len(set(classes)) == len(classes) and (
                {*classes_in(classes)} <= {*classes_in(known)}
                if self.several and not self.wanted
                else set(classes) <= known
            )
            is_same = (test.subject, self.names(test.wanted)) == (self.terms.subject, self.wanted)
            if is_same and are_apart and not self._lacks_a_class(test):
                risk = self.attempts.risk(test)
                return Evidence.of(test, risk, self.terms.rows, classes, self.labels)
        return None

    @cached_property
    def kept(self) -> bool:
        allowed = self._allowance.faults
        return self._is_counted or bool(self.evidence and self.evidence.leaves_at_most(allowed))

    def new_test(self) -> Frozen | None:
        """The test to start now, if one is due. It must be on record before its first draw."""
        if not self.beliefs or self._taught < FIRST_TEST or self.kept:
            return None
        if self._goes_on or self._afresh.doubtful:
            return None
        # A model that ranks no better than chance may yet learn to, and a test would not wait.
        if self._doubts.sum() > self._allowance.faults + 1:
            return None
        codes = np.where(self._is_open, self.beliefs.codes, LABELLED)
        used = np.unique(codes[codes >= 0])
        codes[codes >= 0] = np.searchsorted(used, codes[codes >= 0])
        codes[codes > np.iinfo(np.int16).max] = -1  # a test has no room for more sets
        classes, terms = [self.names(self.beliefs.classes[code]) for code in used], self.terms
        aim = self.wanted, terms.percent, self._allowance.base if self.wanted else 0
        test = Frozen(
            self.attempts.next, terms.subject, *aim, classes, BETS, terms.seed, codes[terms.rows]
        )
        # A fit that lags behind may name a class that is gone.
        evidence = self.started(test).evidence
        return test if evidence and evidence.test is test else None

    def started(self, test: Frozen) -> "Course":
        return replace(self, attempts=self.attempts.plus(test))

    def draws(self, unwanted: Collection[int]) -> Array:
        """The random rows to ask about now, in order. There are none while others come first."""
        if self.kept or not self._goes_on or (self._onward and self._onward.doubtful):
            return np.empty(0, int)
        assert self.evidence
        order = self.evidence.order[self._drawn :]
        return order[self._is_open[order] & ~np.isin(order, list(unwanted))]

    def passed_over(self, unwanted: Collection[int]) -> Array:
        """The rows that were drawn and not answered."""
        rows = self.evidence.order[: self._drawn] if self.evidence else np.empty(0, int)
        return rows[self._is_open[rows] & ~np.isin(rows, list(unwanted))]

    def doubtful(self, unwanted: Collection[int]) -> Array:
        """The likeliest faults first; none while the model has more to learn from other rows."""
        is_taught = self._taught >= min(BROAD_UNTIL, len(self._is_open))
        if not self.beliefs or not (self.evidence or is_taught):
            return np.empty(0, int)
        doubts = self._frozen_doubts if self._goes_on else self._doubts
        rows = np.flatnonzero(self._is_open)[np.argsort(-doubts, kind="stable")]
        return rows[~np.isin(rows, list(unwanted))]

    def table(self, classes: list[str], latest: Array) -> Array:
        """Each row's place among the `classes`: as tested, or else as in the `latest` fit."""
        if not (evidence := self.evidence):
            return latest
        frozen = recoded(evidence.codes, evidence.classes, classes)
        return np.where(self._is_open & (evidence.codes != LABELLED), frozen, latest)

    @property
    def left(self) -> int | None:
        if self.kept:
            return 0
        if not self.beliefs or self._taught < FIRST_TEST:
            return None
        return (self._onward if self._goes_on and self._onward else self._afresh).answers

    @cached_property
    def standing(self) -> Standing:
        evidence, most = self.evidence, int(self._is_open.sum())
        most = min(most, evidence.most_left()) if evidence else most
        is_costly = len(self.labels) >= FIRST_WARNING and self._is_costly(self.left or 0)
        standing = Standing(
            self.terms.percent,
            self.kept,
            self._allowance.share(most),
            self.left,
            is_costly,
            self._within_reach() if is_costly else None,
            is_withdrawn=bool(self.attempts.names) and not evidence,
            is_counted=self._is_counted,
        )
        if not evidence:
            return standing
        skipped = int(evidence.is_open[: self._drawn].sum())
        return replace(
            standing,
            attempt=evidence.test.attempt,
            risk=evidence.risk,
            size=len(evidence.order),
            drawn=self._drawn,
            faults=int(evidence.faults[: self._drawn].sum()) - skipped,
            skipped=skipped,
        )

    def _lacks_a_class(self, test: Frozen) -> bool:
        """Whether the test rests on labels that say nothing of a class which came since."""
        if not self.partly:
            return False
        drawn = [row for row, answer in self.answers.items() if answer.test == test.name]
        return any(row in self.partly for row in (*drawn, *self.terms.rows[test.codes == LABELLED]))

    def _is_costly(self, left: int) -> bool:
        """Once half is answered, it is no news."""
        return len(self.labels) < len(self._is_open) / 2 < len(self.labels) + left

    def _within_reach(self) -> int | None:
        for percent in (figure for figure in LOWER_FIGURES if figure < self.terms.percent):
            if not self._is_costly(self._plan(replace(self._allowance, percent=percent)).answers):
                return percent
        return None

    @cached_property
    def _is_open(self) -> Array:
        is_open = np.ones(len(self.terms.rows), bool)
        is_open[list(self.labels)] = False
        return is_open

    @property
    def _taught(self) -> int:
        return len(self.labels) + len(self.partly)

    @property
    def _is_counted(self) -> bool:
        return len(self.terms.rows) - len(self.labels) <= self._allowance.faults

    @cached_property
    def _allowance(self) -> Allowance:
        base = countOf(self.labels.values(), self.wanted) if self.wanted else len(self.terms.rows)
        return Allowance(self.terms.percent, base, bool(self.wanted))

    @cached_property
    def _drawn(self) -> int:
        """How far down its order the test has come."""
        assert self.evidence
        name, is_open = self.evidence.test.name, self.evidence.is_open
        asked = [row for row, answer in self.answers.items() if answer.test == name]
        last = np.flatnonzero(np.isin(self.evidence.order, asked)).max(initial=-1) + 1
        return int(last + np.append(is_open[last:], True).argmax())

    @cached_property
    def _goes_on(self) -> bool:
        """Whether the test under way is still the best way."""
        if not self.evidence or not self._onward or self.kept:
            return bool(self.evidence)
        if self.wanted and self.evidence.test.percent != self.terms.percent:
            return False  # its boundary was drawn for another figure
        return self._afresh.answers > AFRESH * self._onward.answers

    @cached_property
    def _afresh(self) -> Plan:
        return self._plan(self._allowance)

    def _plan(self, allowance: Allowance) -> Plan:
        """With a new test."""
        return cheapest(self._faults_met, allowance, risk_of(self.attempts.next), len(self.labels))

    @cached_property
    def _faults_met(self) -> Array:
        return faults_met(self._doubts + self._surprise)

    @cached_property
    def _onward(self) -> Plan | None:
        if not self.beliefs or not (evidence := self.evidence):
            return None
        sums = faults_met(self._frozen_doubts + self._surprise)
        state = Underway(len(evidence.order), self._drawn, evidence.mended)
        return cheapest(sums, self._allowance, evidence.risk, len(self.labels), state)

    @cached_property
    def _surprise(self) -> float:
        """How much commoner the draws show faults and skips to be than the model believes."""
        if not (evidence := self.evidence):
            return 0
        size, doubts = len(evidence.order), self._frozen_doubts
        believed = (evidence.mended + doubts.sum()) / size
        weight = TRUST * size / (evidence.mended + self._allowance.faults + 1)
        excess = evidence.faults[: self._drawn].sum() - believed * self._drawn
        return float(excess / (self._drawn + weight) * size / max(len(doubts), 1))

    @cached_property
    def _doubts(self) -> Array:
        assert self.beliefs
        return self._doubts_of(self.beliefs.codes)

    @cached_property
    def _frozen_doubts(self) -> Array:
        assert self.beliefs and self.evidence
        evidence = self.evidence
        return self._doubts_of(recoded(evidence.codes, evidence.classes, self.beliefs.classes))

    def _doubts_of(self, codes: Array) -> Array:
        assert self.beliefs
        rows = np.flatnonzero(self._is_open)
        if self.several and not self.wanted:
            chances = self.beliefs.chances[rows]
            is_same = codes[rows] == self.beliefs.codes[rows]
            chances = np.where(is_same, chances, (1 - chances) / 2)
        else:
            chances = self.beliefs.chances[rows, codes[rows]]
        return np.where(codes[rows] < 0, 1, SEARCH_BIAS * chances if self.wanted else 1 - chances)
