"""Labels in several columns: one of marks for each class, or some that each name a class."""

from collections import Counter
from collections.abc import Mapping
from fnmatch import fnmatchcase
from itertools import compress
from typing import Any

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns.strings import factorize, spelling_free, tidy
from gbflow.data.columns.table import Table
from gbflow.data.label_sets import NONE, Form, joined
from gbflow.data.readers.tables.classes import ALWAYS_UNLABELLED, USUAL_MARKERS
from gbflow.errors import InputError, listing, warn

TICKED = ("checked", "selected", "marked", "mentioned", "quoted")  # as survey tools say it
YES = {"1", "x", "y", "yes", "true", "ja", "oui", "si", "sí", "wahr", "vrai", "✓", "✔", *TICKED}
NO = {"0", "n", "no", "false", "nein", "non", "falsch", "faux", "-"}
NO |= {denial + word for denial in ("un", "not ") for word in TICKED}
UNKNOWN = {*ALWAYS_UNLABELLED, *USUAL_MARKERS, "-1"}


def label_columns(table: Table, options: Mapping[str, Any]) -> list[int]:
    """Those that the label names together: as a,b,c or first:last, or by a pattern like topic_*."""
    label = str(options.get("label", ""))
    own = [name for name in table.names if name != label]
    found: list[int] = []
    for item in map(str.strip, label.split(",")):
        ends = [table.matches(end) for end in item.split(":")]
        if item != label and (exact := table.matches(item)):
            found += exact
        elif len(ends) == 2 and all(ends):
            found += range(ends[0][0], ends[1][0] + 1)
        elif like := [name for name in own if "*" in item and fnmatchcase(name, item)]:
            found += map(table.names.index, like)
        elif "," in label and label not in table.names and options.get("several"):
            found.append(table.find(item, "label"))
        else:
            return []
    return list(dict.fromkeys(found))


def with_joined_marks(table: Table, options: Mapping[str, Any]) -> Table:
    """With a column of the label's name, which gathers the columns that it names."""
    label = str(options.get("label", ""))
    if table.matches(label) or not (columns := label_columns(table, options)):
        return table
    if not options.get("several"):
        raise InputError(
            f"{table.origin}: {label!r} names {len(columns):,} columns. If a row may have several "
            "classes, pass --several. Otherwise name one column."
        )
    are_marks, answers = _signs(table, columns), []
    for column in columns:
        texts, codes = factorize(table.strings(column))
        said = [_said(text, table.names[column] if are_marks else "") for text in texts]
        answers.append(np.array(said, dtype=object)[codes])
    if not are_marks:
        _require_names(f"{table.origin}: the columns {label!r}", np.array(answers))
    labels = [joined({*row} - {"", NONE}) if any(row) else "" for row in zip(*answers, strict=True)]
    return table.with_column(label, pa.array(labels, pa.string()))


def form_of_marks(table: Table, columns: list[int], labelled: Array, bare: Array) -> Form | None:
    """None if the columns name classes. The masks have the rows with a label, and with no class."""
    if not (signs := _signs(table, columns)):
        return None
    names = [table.names[column] for column in columns]
    yes, no = (np.array([_is_among(table, own, side) for own in columns]) for side in (YES, NO))
    if labelled.all() and bare.mean() > 0.5:
        warn(
            f"{table.name}: most rows have only {signs[1]!r} for marks, and count as labelled "
            "with no class. If they are not coded yet, empty their cells."
        )
    elif labelled.any() and not (labelled.all() or bare.any() or no.any()):
        warn(
            f"{table.name}: rows without a mark were taken as not coded, so every row gets a "
            "class. If a coded row has none, put 0 in one of its cells."
        )
    # Where a no is written out, a blank means something else.
    blanks = (labelled & ~yes & ~no).any(axis=1) & (yes.any(axis=0) & no.any(axis=0)).any()
    if blanks.any():
        warn(
            f"{table.name}: some coded rows have neither yes nor no under "
            f"{listing(map(repr, compress(names, blanks)))}, which was taken as no. If that class "
            "came later, mark it in those rows too."
        )
    return Form(";", [name for name in names if tidy(name) != NONE], *signs)


def _is_among(table: Table, column: int, signs: set[str]) -> Array:
    texts, codes = factorize(table.strings(column))
    return np.array([spelling_free(text) in signs for text in texts])[codes]


def _require_names(where: str, answers: Array) -> None:
    """Columns × rows. Two words that recur within a row are marks in some other language."""
    names = set(answers.ravel()) - {"", NONE}
    if len(names) > 2:
        return
    if names <= {"1", "2"} or any((answers == name).sum(axis=0).max() > 1 for name in names):
        raise InputError(
            f"{where} hold {listing(map(repr, sorted(names)))}, and it is not clear what means "
            "yes. Write 1 for yes, and 0 for no."
        )


def _said(text: str, marked: str) -> str:
    """The class that a cell gives: its column's `marked` one, or else the one that it names."""
    key = spelling_free(text)
    if key in UNKNOWN:
        return ""
    if marked and key in YES:
        return NONE if tidy(marked) == NONE else marked
    return NONE if marked or key in ("0", NONE) else text.strip()


def _signs(table: Table, columns: list[int]) -> tuple[str, str] | None:
    """The commonest marks for yes and for no. None if the cells name classes instead."""
    counts = Counter[str]()
    for column in columns:
        texts, codes = factorize(table.strings(column))
        counts.update(dict(zip(texts, np.bincount(codes).tolist(), strict=True)))
    sides = [
        [text for text in counts if spelling_free(text) in side] for side in (YES, NO, UNKNOWN)
    ]
    odd = counts.keys() - {text for side in sides for text in side}
    if not odd:
        yes, no = (max(side, key=counts.__getitem__, default="") for side in sides[:2])
        return yes or "1", no if yes else "0"
    if sum(counts[text] for text in odd) < sum(counts[text] for text in sides[0]) / 2:
        stray = min(odd)
        column = next(column for column in columns if stray in table.texts(column))
        raise InputError(
            f"{table.place(table.texts(column).index(stray), column)}: {stray!r} is no mark. "
            "Write 1 or x for yes, and 0 or nothing for no."
        )
    return None
