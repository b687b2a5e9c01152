"""A data set's own labels, joined by the answers given for it."""

import difflib
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gbflow.data.columns import numbers
from gbflow.data.columns.strings import spelling_free
from gbflow.data.dataset import Dataset
from gbflow.data.label_sets import classes_in, joined, members, recoded
from gbflow.data.readers.tables.classes import SEVERAL, names_in
from gbflow.data.readers.tables.several import warn_of_decimals
from gbflow.errors import InputError, listing, warn
from gbflow.labelling.answers import ANSWERS
from gbflow.labelling.answers.answer import AUDIT, DECIDE, RENAME, TEST, Answer
from gbflow.labelling.answers.events import first_said
from gbflow.labelling.answers.names import ClassNames
from gbflow.labelling.answers.placing import ByRow, Places, Said, of_column, place
from gbflow.labelling.answers.rows import Rows

TYPO = 0.8  # how alike two class names are when one is probably a slip
UNNAMED = "unnamed"


@dataclass(frozen=True, eq=False)
class Answered:
    data: Dataset  # with the answers among its labels
    answers: dict[int, Answer]  # by row, oldest first, each with its class as `data` spells it
    rows: Rows
    recorded: int  # the length of the ledger
    disputes: ByRow  # the answers that differ. Their rows have no label
    said: Said
    names: ClassNames
    slots: dict[str, int]  # of the classes with a label, and of those given in advance
    descriptions: dict[str, str]
    given: list[str]  # the present name of each of the table's own classes
    tests: list[Answer]  # the events that start a promise's test, or answer one of its draws

    @property
    def in_table(self) -> str:
        """With several classes a row: those of which the table's own labels say yes or no."""
        return joined(_in_table(self.data, self.given))

    def plus(self, event: Answer, row: int) -> "Answered | None":
        """What `merge` would give, but quickly. None unless it is a row's plain first answer."""
        is_first = self.data.codes[row] < 0 and row not in self.said.events and not event.replaces
        is_known = (
            event.answer in self.data.classes
            and event.predicted == self.names.label(event.predicted)
            and all(name in self.slots for name in self.names.classes_of(event.predicted))
        )
        if not is_first or not is_known or event.action or self.disputes:
            return None
        codes, said = self.data.codes.copy(), {row: [event]}
        codes[row] = self.data.classes.index(event.answer)
        return replace(
            self,
            data=replace(self.data, codes=codes),
            answers=self.answers | {row: event},
            recorded=self.recorded + 1,
            said=Said(self.said.events | said, self.said.opinions | said),
            tests=[*self.tests, event] if event.test else self.tests,
        )

    def sides(self, row: int) -> list[tuple[str, str]]:
        """Each class that the row was given, and by whom."""
        people: dict[str, set[str]] = {}
        for answer in self.said.answers(row):
            who = answer.by or answer.source
            people.setdefault(self.names.label(answer.answer), set()).add(who)
        return sorted((name, listing(sorted(who)) or UNNAMED) for name, who in people.items())

    def offering(self, question: Answer) -> Answer:
        """With the classes that are known as it is asked or answered."""
        if not self.names.several:
            return question
        return replace(question, offered=joined([*self.slots, *members(question.answer)]))

    def reopened(self, row: int, by: str) -> Answer:
        """The question of an answered row, whose new answer will replace all the others."""
        earlier = self.said.answers(row)
        is_own = row not in self.disputes and all((a.by, a.action) == (by, "") for a in earlier)
        return replace(
            _foremost(earlier),
            answer="",
            action="" if is_own else DECIDE,
            replaces=" ".join(event.event for event in self.said.events[row]),
            by=by,
            event="",
            file_digest="",
        )


def merge(
    data: Dataset,
    rows: Rows,
    recorded: Sequence[Answer],
    exact: bool,
    declared: Mapping[str, str],
    places: Places,
) -> Answered:
    """`declared` has the classes that were given in advance, with their descriptions."""
    events = of_column(recorded, rows.label)
    tests = [event for event in events if event.test]
    events = [event for event in events if event.action != TEST]
    said = place(events, rows, places)
    if not data.several and any(event.offered for event in events):
        raise InputError(f"{ANSWERS} has answers with several classes a row. Pass --several again.")
    names = ClassNames([*data.class_names, *declared], events, exact, bool(data.several))
    standing = {row: found for row in said.events if (found := said.answers(row))}
    # By person, so that the spelling does not depend on whose file came first.
    for answer in sorted((a for found in standing.values() for a in found), key=lambda a: a.by):
        names.label(answer.answer)
    given = [names.label(name) for name in data.classes]
    if form := data.several:
        columns = list(dict.fromkeys(map(names, form.columns)))
        data = replace(data, several=replace(form, columns=columns))
    answers, disputes = _settled(standing, names, data, given)
    labels = [answer.answer for answer in answers.values()]
    descriptions = {names(name): text for name, text in reversed(list(declared.items()))}
    known = [*names.classes_of(*given), *descriptions]
    counts = Counter(names.classes_of(*labels))
    _warn_of_typos(counts, known, is_listed=len(declared) > 1)
    if data.several and not exact:
        warn_of_decimals(ANSWERS, counts.keys() - known, {*counts, *known})
    elif not exact:
        _warn_of_lists({*labels} - {*known}, {*labels, *known})
    classes = sorted(
        {*given, *labels},
        key=lambda name: (numbers.parse(name) or 0, name if exact else spelling_free(name)),
    )
    disputed = (answer.answer for found in disputes.values() for answer in found)
    in_use = {*descriptions, *names.classes_of(*classes, *disputed)}
    slots = names.slots([*declared, *data.class_names], events)
    slots = {name: slots[name] for name in sorted(in_use, key=slots.__getitem__)}
    answers = _with_predictions_followed(answers, events, names, in_use)
    if answers or given != data.classes:
        codes = recoded(data.codes, given, classes)
        codes[list(answers)] = recoded(np.arange(len(labels)), labels, classes)
        data = replace(data, classes=classes, codes=codes)
    if disputes:
        warn(
            f"The answers disagree for id {listing(map(data.id_of, sorted(disputes)))}. Such a row "
            "has no label until you decide: in gbflow label, or at the end of next_labels.csv."
        )
    return Answered(
        data, answers, rows, len(recorded), disputes, said, names, slots, descriptions, given, tests
    )


def _settled(
    standing: ByRow, names: ClassNames, data: Dataset, given: list[str]
) -> tuple[dict[int, Answer], ByRow]:
    answers, disputes, overruled, own = {}, {}, [], _in_table(data, given)
    for row, found in standing.items():
        classes = {names.label(answer.answer) for answer in found}
        if data.codes[row] >= 0:
            said, label = classes, given[data.codes[row]]
            classes = {label}
            if data.several:  # an answer may add a class that the table does not know
                classes = {joined({*members(label)} | ({*members(c)} - own)) for c in said}
            if classes != said:
                overruled.append(data.id_of(row))
        if len(classes) > 1:
            disputes[row] = found
            continue
        first = _foremost(found)
        answers[row] = _with(first, answer=classes.pop(), predicted=names.label(first.predicted))
        if first.offered:
            answers[row] = replace(answers[row], offered=_offered(found, names))
    if overruled:
        warn(
            f"The table's label differs from the answer for id {listing(overruled)}, and was used. "
            "Empty the table's cell to use the answer."
        )
    # Disputed rows are the hard ones, so an audit that just left them out would flatter the model.
    open_checks = [a for a in map(_foremost, disputes.values()) if a.asked == AUDIT]
    if open_checks and (checks := [row for row in answers if answers[row].asked == AUDIT]):
        last = max(checks, key=lambda row: (answers[row].labels, row))
        unknown = sum(1 + answer.skipped for answer in open_checks)
        answers[last] = replace(answers[last], skipped=answers[last].skipped + unknown)
    return answers, dict(sorted(disputes.items()))


def _in_table(data: Dataset, given: list[str]) -> set[str]:
    return {*classes_in(given), *data.several.columns} if data.several else set()


def _offered(answers: list[Answer], names: ClassNames) -> str:
    """The classes that any of a row's answers knew of, or "" for all."""
    if not all(answer.offered for answer in answers):
        return ""
    return joined(names.classes_of(*(name for a in answers for name in members(a.offered))))


def _with(event: Answer, answer: str, predicted: str) -> Answer:
    """No copy is made where none is needed: the page merges again after every answer."""
    is_same = (event.answer, event.predicted) == (answer, predicted)
    return event if is_same else replace(event, answer=answer, predicted=predicted)


def _foremost(answers: list[Answer]) -> Answer:
    """The one that speaks for a row, whatever their order: a random check, if there is one."""
    return min(answers, key=lambda a: (a.asked != AUDIT, -a.labels, a.skipped, a.event))


def _with_predictions_followed(
    answers: dict[int, Answer], events: list[Answer], names: ClassNames, classes: Collection[str]
) -> dict[int, Answer]:
    """A class that was renamed by hand in the column `answer` has its old name in `predicted`."""
    predicted = {answer.predicted for answer in answers.values()}
    for gone in sorted({*names.classes_of(*predicted)} - {*classes}):
        lines = [e for e in events if e.action != RENAME and e.answer and first_said(e, gone)]
        now = set() if names.several else {names(line.answer) for line in lines}
        affected = {row: a for row, a in answers.items() if gone in names.classes_of(a.predicted)}
        if len(now) == 1 and (new := now.pop()) in classes:
            answers = answers | {row: replace(a, predicted=new) for row, a in affected.items()}
        elif any(answer.asked == AUDIT for answer in affected.values()):
            warn(
                f"Random rows were predicted as {gone!r}, which is no class now, so they count as "
                "mistakes. If the class has a new name, say so with --rename OLD=NEW."
            )
    return answers


def _warn_of_lists(new: Collection[str], classes: Collection[str]) -> None:
    known = set(map(spelling_free, classes))
    for name in sorted(new):
        parts = set(map(spelling_free, names_in(name)))
        if len(parts) > 1 and (parts & known or "," not in name):
            warn(f"The answer {name!r} was taken as one class. {SEVERAL}")


def _warn_of_typos(counts: Counter[str], given: Sequence[str], is_listed: bool) -> None:
    for name, count in counts.items():
        if name in given or (count > 1 and not is_listed):
            continue
        commoner = [*given, *(other for other in counts if counts[other] > count)]
        words = [other for other in commoner if not any(map(str.isdigit, other))]
        if close := difflib.get_close_matches(name, words, n=1, cutoff=TYPO):
            warn(
                f"The answer {name!r} was taken as a new class. If you meant {close[0]!r}, "
                f"correct it in {ANSWERS}, or merge the two with --rename."
            )
        elif is_listed:
            warn(f"The answer {name!r} is not in the list of classes, and was taken as a new one.")
