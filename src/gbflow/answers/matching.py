"""Finding the row that an answer was given for, in a table that may have been sorted or edited.

An answer follows the row's id and cells, not its place. Where they leave a doubt it gets no row:
asking again costs a few seconds, and a label on the wrong row is never found.
"""

from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from gbflow.answers.answer import Answer
from gbflow.answers.rows import Rows
from gbflow.arrays import Array
from gbflow.columns import numbers
from gbflow.columns.strings import spelling_free

SAVED_DIGITS = 1e-8  # a spreadsheet saves about nine digits of a fraction
ALIKE_NUMBERS, ALIKE_TEXT = 0.01, 0.8  # a number that was rounded; a text with a typo corrected
KEPT_IN_PLACE = 0.5  # the share of its cells by which an edited row is known where it was,
KEPT_ELSEWHERE = 2 / 3  # and after it has moved too


class Match(NamedTuple):
    row: int
    edited: bool = False


def locate(answers: Sequence[Answer], rows: Rows) -> list[Match | None]:
    finder = _Finder(rows)
    homes = [finder.home(answer) for answer in answers]
    rows.read_ahead([home for home in homes if home is not None])
    unmoved = [finder.is_at(answer, home) for answer, home in zip(answers, homes, strict=True)]
    finder.taken = {home for home, stays in zip(homes, unmoved, strict=True) if stays}
    return [
        Match(home) if stays and home is not None else finder.search(answer, home)
        for answer, home, stays in zip(answers, homes, unmoved, strict=True)
    ]


class _Values(NamedTuple):
    """A column in the form in which cells are compared."""

    texts: Array
    numbers: Array  # NaN where the cell is no number

    @classmethod
    def of(cls, cells: Sequence[str]) -> "_Values":
        return cls(np.array(cells, dtype=object), np.array([_number(cell) for cell in cells]))

    def equal(self, cell: str) -> Array:
        number = _number(cell)
        if np.isnan(number):
            return self.texts == cell
        slack = 0 if number.is_integer() else SAVED_DIGITS * (abs(number) + 0.1)
        return np.abs(self.numbers - number) <= slack


class _Finder:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.taken: set[int | None] = set()
        self.column = cache(lambda name: _Values.of(rows.column(name)))

    def home(self, answer: Answer) -> int | None:
        """The row with the answer's id, or else in its place."""
        wanted = self._id(answer)
        if wanted is not None and self._ids is not None:
            row = self._ids.get(wanted)
            return self._respelt_ids.get(_respelt(wanted)) if row is None else row
        if answer.row:
            return self.rows.at_number(answer.row)
        by_hand = not answer.cells and self.rows.ids is None and answer.id.isdecimal()
        return int(answer.id) - 1 if by_hand and 0 < int(answer.id) <= self.rows.size else None

    def is_at(self, answer: Answer, row: int | None) -> bool:
        if row is None:
            return False
        old, new = self._shared(answer), self.rows.marks(row)
        if not old:  # nothing to compare: either there never was, or this is another table
            return self._has_lasting_id(answer) or not self._content(answer)
        return all(
            cell == new[name] or _Values.of([new[name]]).equal(cell)[0]
            for name, cell in old.items()
        )

    def search(self, answer: Answer, home: int | None) -> Match | None:
        old = self._shared(answer)
        if self._has_lasting_id(answer):
            id_suffices = self.rows.is_network or len(old) == 1
            if home is not None and (id_suffices or self._resembles(old, home)):
                return Match(home, edited=True)
            return None
        if not old or 2 * len(old) < len(self._content(answer)):
            return None
        equal = {name: self.column(name).equal(cell) for name, cell in old.items()}
        agreeing = np.sum(list(equal.values()), axis=0)
        closest = np.flatnonzero(agreeing == agreeing.max())
        if agreeing.max() == len(old):
            return self._one_of(closest, whole=len(old) == len(self._content(answer)))
        unmoved = home is not None and answer.rows == self.rows.size and home in closest
        if unmoved and home is not None and self._resembles(old, home):
            return Match(home, edited=True)
        kept = [name for name in old if equal[name][closest[0]]]
        if len(closest) == 1 and len(kept) >= KEPT_ELSEWHERE * len(old) and self._tell_apart(kept):
            return Match(int(closest[0]), edited=True)
        return None

    def _one_of(self, twins: Array, whole: bool) -> Match | None:
        """Rows that are alike in everything are interchangeable, and each takes one answer."""
        if len(twins) > 1 and not (whole and not self.rows.is_network):
            return None
        row = next((row for row in twins.tolist() if row not in self.taken), int(twins[0]))
        self.taken.add(row)
        return Match(row)

    def _resembles(self, old: dict[str, str], row: int) -> bool:
        new = self.rows.marks(row)
        return sum(_alike(cell, new[name]) for name, cell in old.items()) >= KEPT_IN_PLACE * len(
            old
        )

    def _tell_apart(self, names: list[str]) -> bool:
        """Whether no two rows agree in these columns, which rules out a look-alike."""
        cells = set(zip(*(self.column(name).texts for name in names), strict=True))
        return len(cells) == self.rows.size

    def _content(self, answer: Answer) -> dict[str, str]:
        apart = (self.rows.id_column, self.rows.label, answer.column)
        return {name: cell for name, cell in answer.cells.items() if name not in apart}

    def _shared(self, answer: Answer) -> dict[str, str]:
        """The answer's cells in the columns that the table still has, under their present names."""
        before, now = list(answer.cells), self.rows.identifying
        renamed = {}
        if len(before) == len(now) and before != now:
            pairs = zip(before, now, strict=True)
            renamed = {old: new for old, new in pairs if old not in now and new not in before}
        present = set(now) - {self.rows.id_column}
        cells = {renamed.get(name, name): cell for name, cell in self._content(answer).items()}
        return {name: cell for name, cell in cells.items() if name in present}

    def _id(self, answer: Answer) -> str | None:
        """The row's id in the present id column, if the table had that column then."""
        if self.rows.id_column is None:
            return None
        return answer.cells.get(self.rows.id_column, None if answer.rows else answer.id)

    def _has_lasting_id(self, answer: Answer) -> bool:
        return self._id(answer) is not None and self.rows.has_lasting_ids

    @cached_property
    def _ids(self) -> dict[str, int] | None:
        """Each id's row; None unless every row has an id of its own."""
        rows = {name: row for row, name in enumerate(self.rows.ids or ())}
        return rows if len(rows) == self.rows.size else None

    @cached_property
    def _respelt_ids(self) -> dict[str, int]:
        """As a spreadsheet saves them, where that leaves them distinct."""
        short = {_respelt(name): row for name, row in (self._ids or {}).items()}
        return short if len(short) == self.rows.size else {}


def _respelt(name: str) -> str:
    return spelling_free(name).lstrip("0")


def _number(cell: str) -> float:
    try:
        number = float(cell)
    except ValueError:
        parsed = numbers.parse(cell) if len(cell) < 32 else None
        number = np.nan if parsed is None else parsed
    return number if abs(number) < 2**53 else np.nan  # longer ones differ in digits a float lacks


def _alike(old: str, new: str) -> bool:
    before, now = _number(old), _number(new)
    if np.isnan(before) or np.isnan(now):
        is_prose = " " in old
        return spelling_free(old) == spelling_free(new) or (
            is_prose and SequenceMatcher(None, old, new, autojunk=False).ratio() >= ALIKE_TEXT
        )
    return abs(before - now) <= (0 if before.is_integer() else ALIKE_NUMBERS * (abs(before) + 0.5))
