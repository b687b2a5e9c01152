"""A data set's own labels, joined by the answers given for it."""

import difflib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from unicodedata import normalize

import numpy as np

from gbflow.data.columns import numbers
from gbflow.data.columns.strings import spelling_free, tidy
from gbflow.data.dataset import Dataset
from gbflow.errors import listing, warn
from gbflow.labelling.answers import ANSWERS
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.answers.ledger import standing
from gbflow.labelling.answers.matching import locate
from gbflow.labelling.answers.rows import Rows

LONGEST_CODE = 12  # digits, in a class such as 007
TYPO = 0.8  # how alike two class names are when one is probably a slip


@dataclass(frozen=True, eq=False)
class Answered:
    data: Dataset  # with the answers among its labels
    answers: dict[int, Answer]  # by row, oldest first, each with its class as `data` spells it
    rows: Rows
    recorded: int  # the length of the ledger


class ClassNames:
    """The classes so far, and which of them a typed name means."""

    def __init__(self, names: Sequence[str], exact: bool) -> None:
        self._exact = exact
        self._key = str if exact else spelling_free
        self._names = {self._key(name): name for name in names}

    def __call__(self, typed: str) -> str:
        """The class as it was first spelt; a name not met before is a new class."""
        for reading in (typed, *(() if self._exact else _repairs(typed))):
            if self._key(reading) in self._names:
                return self._names[self._key(reading)]
        return self._names.setdefault(self._key(typed), typed)


def _repairs(typed: str) -> Iterator[str]:
    """What may have been meant, before a keyboard or a spreadsheet had its way."""
    yield normalize("NFKC", typed).removesuffix(".")
    with suppress(UnicodeError):  # copied from a cell whose UTF-8 was shown as Windows-1252
        yield typed.encode("cp1252").decode()
    if typed.isdecimal():
        yield from (typed.zfill(width) for width in range(2, LONGEST_CODE))


def merge(data: Dataset, rows: Rows, recorded: Sequence[Answer], exact: bool = False) -> Answered:
    spelt, answers, overruled = ClassNames(data.classes, exact), {}, []
    for row, answer in _placed(standing(recorded), rows).items():
        name = spelt(answer.answer)
        if data.codes[row] >= 0 and data.classes[data.codes[row]] != name:
            name = data.classes[data.codes[row]]
            overruled.append(data.id_of(row))
        answers[row] = replace(answer, answer=name, predicted=spelt(answer.predicted))
    if overruled:
        warn(
            f"The table's label differs from the answer for id {listing(overruled)}, and was used. "
            "Empty the table's cell to use the answer."
        )
    if not answers:
        return Answered(data, {}, rows, len(recorded))
    counts = Counter(answer.answer for answer in answers.values())
    _warn_of_typos(counts, data.classes)
    classes = sorted(
        {*data.classes, *counts},
        key=lambda name: (numbers.parse(name) or 0, name if exact else spelling_free(name)),
    )
    codes = np.array([*map(classes.index, data.classes), -1])[data.codes]
    codes[list(answers)] = [classes.index(answer.answer) for answer in answers.values()]
    return Answered(replace(data, classes=classes, codes=codes), answers, rows, len(recorded))


def _placed(answers: list[Answer], rows: Rows) -> dict[int, Answer]:
    others = {a.column for a in answers if a.column and tidy(a.column) != tidy(rows.label)}
    if others:
        warn(
            f"{ANSWERS} has answers for the column {listing(map(repr, sorted(others)))}, which "
            f"were not used for {rows.label!r}. If the column was renamed, rename it there too."
        )
    answers = [answer for answer in answers if answer.column not in others]
    placed: dict[int, Answer] = {}
    lost, edited = [], []
    for answer, match in zip(answers, locate(answers, rows), strict=True):
        if match is None:
            lost.append(answer.id)
            continue
        placed.pop(match.row, None)
        placed[match.row] = answer
        edited += [answer.id] * match.edited
    if edited:
        warn(
            f"The row with id {listing(edited)} was edited after it was answered. The answer holds."
        )
    if lost:
        warn(
            f"The answer for id {listing(lost)} was not used, as its row is gone or has changed "
            f"too much to be sure of. It stays in {ANSWERS}. To use it, type it into the table."
        )
    return placed


def _warn_of_typos(counts: Counter[str], given: Sequence[str]) -> None:
    for name, count in counts.items():
        commoner = [*given, *(other for other in counts if counts[other] > count)]
        words = [other for other in commoner if not any(map(str.isdigit, other))]
        if name in given or count > 1:
            continue
        if close := difflib.get_close_matches(name, words, n=1, cutoff=TYPO):
            warn(
                f"The answer {name!r} was taken as a new class. If you meant {close[0]!r}, "
                f"correct it in {ANSWERS}."
            )
