"""Noticing an answer that was typed into the wrong column of next_labels.csv."""

import re
from collections.abc import Collection
from pathlib import Path

from gbflow.data.columns import numbers
from gbflow.data.columns.strings import spelling_free
from gbflow.data.store.spreadsheet import from_text
from gbflow.errors import InputError
from gbflow.labelling.answers.saved import Line

# What spreadsheets make of a cell by themselves: an error, a truth value, or a date or number.
REWRITTEN = re.compile(
    r"#.*|err:\d+|true|false|wahr|falsch|vrai|faux|verdadero|falso"
    r"|[\W\d]*\d[\W\d]*([^\W\d]{1,4}[\W\d]*)?|[^\W\d]{3,4}\W+\d+",
    re.IGNORECASE,
)
ROUNDING = 0.02  # a spreadsheet saves a number as it shows it, which may be with two decimals


def require_no_stray(
    sheet: Path, line: Line, written: dict[str, str], classes: Collection[str]
) -> None:
    """Refuse an unanswered line that was typed in elsewhere, before the sheet is replaced."""
    known = {spelling_free(name) for name in classes}
    for name, cell in line.cells.items():
        before, now = written.get(name), from_text(cell)
        if name == "answer" or not now:
            continue
        if before is None:  # a column of the user's own making, perhaps for notes
            stray = spelling_free(now) in known or not known
        elif _is_unchanged(before, now):
            stray = False
        else:
            stray = not before or spelling_free(now) in known or _is_retyped(before, now)
        if stray:
            raise InputError(
                f"{sheet}, row {line.number}: {now[:40]!r} was typed into the column {name!r}. "
                "Move it to the column 'answer' (or put ? there to skip the row), and run again. "
                "Nothing was changed."
            )


def _is_unchanged(before: str, now: str) -> bool:
    old, new = numbers.parse(before), numbers.parse(now)
    if old is not None and new is not None:
        return abs(old - new) <= ROUNDING * max(abs(old), 0.25)
    return spelling_free(before) == spelling_free(now)


def _is_retyped(before: str, now: str) -> bool:
    """Whether the words differ by more than a wrong encoding or a new format can explain."""
    if REWRITTEN.fullmatch(now):
        return False
    if before.isascii():
        return re.sub(r"[\W\d]", "", before.casefold()) != re.sub(r"[\W\d]", "", now.casefold())
    # Other letters may have been garbled or replaced, but the ASCII ones are still there.
    kept = iter(now.casefold())
    garbled = not now.isascii() or "?" in now or len(now) == len(before)
    return not (garbled and all(letter in kept for letter in re.findall("[a-z]", before.lower())))
