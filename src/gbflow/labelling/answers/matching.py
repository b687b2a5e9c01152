"""Finding the row that an answer was given for, in a table that may have been sorted or edited.

An answer follows the row's id and cells, not its place. Where they leave a doubt it gets no row:
asking again costs a few seconds, and a label on the wrong row is never found.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache, cached_property
from math import comb, log
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.strings import tidy
from gbflow.errors import warn
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.answers.likeness import Values, alike, same
from gbflow.labelling.answers.rows import Rows

KEPT_IN_PLACE = 0.5  # the share of its cells by which an edited row is known where it was,
KEPT_ELSEWHERE = 2 / 3  # and after it has moved too
FEWEST_STRANGERS = 3  # one or two rows may well have been rewritten
COINCIDENCE = 1e-3  # the chance that a stranger shares those cells must be below this


class Match(NamedTuple):
    row: int
    edited: bool = False


def locate(answers: Sequence[Answer], rows: Rows) -> list[Match | None]:
    finder = _Finder(rows)
    homes = [finder.home(answer) for answer in answers]
    rows.read_ahead(home for home in homes if home is not None)
    unmoved = [finder.is_at(answer, home) for answer, home in zip(answers, homes, strict=True)]
    finder.taken = {home for home, stays in zip(homes, unmoved, strict=True) if stays}
    finder.is_unsorted = 2 * sum(unmoved) > len(answers)
    found = [
        Match(home) if stays and home is not None else finder.search(answer, home)
        for answer, home, stays in zip(answers, homes, unmoved, strict=True)
    ]
    pairs = list(zip(answers, found, strict=True))
    strange = sum(not match or not finder.recognises(answer, match) for answer, match in pairs)
    if rows.is_network or strange < FEWEST_STRANGERS or 2 * strange <= len(answers):
        return found
    warn(
        f"This seems to be another table: {strange:,} of the {len(answers):,} rows that were "
        "answered are gone or hold something else. Choose another --out for another table."
    )
    # Here an id says nothing, and a likeness may well be chance.
    return [m if m and finder.recognises(a, m, surely=True) else None for a, m in pairs]


class _Finder:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.taken: set[int | None] = set()
        self.is_unsorted = False  # whether most answers are still where they were
        self.column = cache(lambda name: Values(rows.column(name)))

    def home(self, answer: Answer) -> int | None:
        """The row with the answer's id, or else in its place."""
        wanted = self._id(answer)
        if wanted is not None and self._ids is not None:
            row = self._ids.get(wanted)
            return self._unpadded_ids.get(wanted.lstrip("0")) if row is None else row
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
        return all(same(cell, new[name]) for name, cell in old.items())

    def recognises(self, answer: Answer, match: Match, surely: bool = False) -> bool:
        """Whether the row's cells speak for the match, whatever its id."""
        if not match.edited:
            return True
        old, new = self._shared(answer), self.rows.marks(match.row)
        if surely:
            return all(tidy(cell) == tidy(new[name]) for name, cell in old.items())
        return self._resembles(old, match.row)

    def search(self, answer: Answer, home: int | None) -> Match | None:
        old = self._shared(answer)
        lasting = self._has_lasting_id(answer)
        if not lasting and (not old or 2 * len(old) < len(self._content(answer))):
            return None  # another table, to judge by its columns
        if home is not None and self._was_edited(answer, old, home):
            return Match(home, edited=True)
        if lasting:
            return None
        return self._by_cells(answer, old, home)

    def _was_edited(self, answer: Answer, old: dict[str, str], home: int) -> bool:
        """Whether the row with the answer's id or place is its own, for all that it differs."""
        if answer.beside == self.rows.beside(home):
            return self._id(answer) is not None or self._resembles(old, home)
        if not self._has_lasting_id(answer):
            return self.is_unsorted and answer.rows == self.rows.size and self._resembles(old, home)
        if self.rows.is_network or self._resembles(old, home):
            return True
        # A lone cell may have been rewritten, unless it turns up in another row.
        return len(old) == 1 and all(self.column(n).holding(old[n]).sum() != 1 for n in old)

    def _by_cells(self, answer: Answer, old: dict[str, str], home: int | None) -> Match | None:
        equal = {name: self.column(name).holding(cell) for name, cell in old.items()}
        agreeing = np.sum(list(equal.values()), axis=0)
        closest = np.flatnonzero(agreeing == agreeing.max())
        if agreeing.max() == len(old):
            return self._one_of(closest, whole=len(old) == len(self._content(answer)))
        # Perhaps a whole column was rewritten. Among rivals, every cell must be recognisable.
        unmoved = answer.rows == self.rows.size and home in closest
        needed = KEPT_IN_PLACE if len(closest) == 1 else 1
        if unmoved and home is not None and self._resembles(old, home, needed):
            return Match(home, edited=True)
        kept = [name for name in old if equal[name][closest[0]]]
        alone = len(closest) == 1 and len(kept) >= KEPT_ELSEWHERE * len(old)
        if alone and self._tell_apart(kept, among=len(old)):
            return Match(int(closest[0]), edited=True)
        return None

    def _one_of(self, twins: Array, whole: bool) -> Match | None:
        """Rows that are alike in everything are interchangeable, and each takes one answer."""
        if len(twins) > 1 and (self.rows.is_network or not whole):
            return None
        row = next((row for row in twins.tolist() if row not in self.taken), int(twins[0]))
        self.taken.add(row)
        return Match(row)

    def _resembles(self, old: dict[str, str], row: int, share: float = KEPT_IN_PLACE) -> bool:
        new = self.rows.marks(row)
        return sum(alike(cell, new[name]) for name, cell in old.items()) >= share * len(old)

    def _tell_apart(self, names: list[str], among: int) -> bool:
        """Whether no two rows agree in these columns, nor likely would in as many others."""
        size, columns = self.rows.size, [self.column(name).texts.to_pylist() for name in names]
        pairs = [1 + sum(n * (n - 1) for n in Counter(cells).values()) for cells in columns]
        by_chance = log(size * comb(among, len(names))) + sum(log(n / size**2) for n in pairs)
        return by_chance < log(COINCIDENCE) and len(set(zip(*columns, strict=True))) == size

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
        if missing := set(before) - set(now):
            recased = {tidy(name): name for name in now if name not in before}
            renamed |= {old: recased[tidy(old)] for old in missing if tidy(old) in recased}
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
    def _unpadded_ids(self) -> dict[str, int]:
        """As a spreadsheet saves them, where that leaves them distinct."""
        short = {name.lstrip("0"): row for name, row in (self._ids or {}).items()}
        return short if len(short) == self.rows.size else {}
