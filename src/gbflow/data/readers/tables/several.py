"""Labels with several classes a row: joined in a cell, as a list, or in a column for each class."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns.strings import factorize, spelling_free, text_of, tidy
from gbflow.data.columns.table import Table
from gbflow.data.label_sets import NONE, Form, joined
from gbflow.data.readers.files.limits import LIMITS
from gbflow.data.readers.tables.classes import (
    ALWAYS_UNLABELLED,
    USUAL_MARKERS,
    hint_at_markers,
    listed,
    unlabelled_markers,
)
from gbflow.errors import InputError, listing, warn

JOINER = re.compile(r" ?(?:[;|；]|(?<! )#(?=\w)|#(?=[^\W\d])) ?")  # not as in C# or Line #2
COMMA = re.compile(r" ?[,，、] ?")
YES = {"1", "x", "y", "yes", "true", "ja", "oui", "si", "sí", "wahr", "vrai", "✓", "✔", "checked"}
NO = {"0", "n", "no", "false", "nein", "non", "falsch", "faux", "-", "unchecked"}
UNKNOWN = {*ALWAYS_UNLABELLED, *USUAL_MARKERS, "-1"}


def names_of(text: str, is_known: Callable[[str], bool], commas: bool = True) -> list[str]:
    """The classes in one label. Without `commas`, "Food, drink" is one, unless its parts are."""
    if (items := listed(text)) is not None:
        found = list(map(text_of, items))
    else:
        found = []
        for piece in [text] if is_known(text) else JOINER.split(text):
            parts = COMMA.split(piece)
            are_several = commas or ", " not in piece or all(map(is_known, parts))
            found += parts if are_several and not is_known(piece) else [piece]
    return [name for name in map(str.strip, found) if tidy(name) not in ("", NONE)]


def read_sets(
    table: Table, column: int, options: Mapping[str, Any]
) -> tuple[list[str], Array, Form]:
    """The distinct sets, each row's place among them or -1, and how they were written."""
    texts, codes = factorize(table.strings(column))
    counts, where = np.bincount(codes), f"{table.name}, column {table.names[column]!r}"
    markers = unlabelled_markers(table, column, texts, options)
    if "[]" in texts and "unlabeled" not in options:
        markers = markers | _empty_list(where, are_blanks="" in texts)
    plain = [text for text in texts if listed(text) is None]
    joiners = Counter(found for text in plain for found in JOINER.findall(text))
    alone = {
        tidy(piece) for text in plain for piece in JOINER.split(text) if not COMMA.search(piece)
    }
    sets = {
        index: names_of(text, lambda name: tidy(name) in alone, commas=not joiners)
        for index, text in enumerate(texts)
        if spelling_free(text) not in markers
    }
    spelt = _spellings(where, sets, counts, options)
    if len(set(spelt.values())) > LIMITS["classes"]:
        raise InputError(f"{where} names over {LIMITS['classes']:,} classes. Check --label.")
    named = {index: joined(map(spelt.__getitem__, names)) for index, names in sets.items()}
    labels = sorted(set(named.values()))
    code_of = {label: code for code, label in enumerate(labels)}
    codes = np.array([code_of.get(named.get(index, ""), -1) for index in range(len(texts))])[codes]
    if "unlabeled" not in options:
        hint_at_markers(
            [label if label != NONE else "no class" for label in labels], codes, "--unlabeled={}"
        )
    joiners = joiners or Counter(found for text in plain for found in COMMA.findall(text))
    joiner = max(joiners, key=joiners.__getitem__, default=";")
    marks = label_columns(table, options)
    if marks and (signs := _signs(table, marks)):
        if not (codes < 0).any() and np.mean(codes == code_of.get(NONE, -1)) > 0.5:
            warn(
                f"{table.name}: most rows have only {signs[1]!r} for marks, and count as labelled "
                "with no class. If they are not coded yet, empty their cells."
            )
        return labels, codes, Form(";", [table.names[own] for own in marks], *signs)
    return labels, codes, Form("" if len(plain) < len(texts) and not marks else joiner)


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
    if not are_marks and {name for own in answers for name in own} <= {"", NONE, "1", "2"}:
        raise InputError(
            f"{table.origin}: the columns {label!r} hold 1 and 2, and either may mean yes. "
            "Write 1 for yes, and 0 for no."
        )
    labels = [joined({*row} - {"", NONE}) if any(row) else "" for row in zip(*answers, strict=True)]
    return table.with_column(label, pa.array(labels, pa.string()))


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


def _empty_list(where: str, are_blanks: bool) -> set[str]:
    """Labelling tools write [] for a row that nobody has seen, unless they leave it blank."""
    if are_blanks:
        warn(
            f"{where}: [] was taken as a label with no class. If it is none, pass --unlabeled '[]'."
        )
        return set()
    warn(f"{where}: [] was taken as unlabelled. If it means no class, pass --unlabeled ''.")
    return {"[]"}


def _spellings(
    where: str, sets: Mapping[int, list[str]], counts: Array, options: Mapping[str, Any]
) -> dict[str, str]:
    """Each name as typed, with its class's commonest spelling."""
    uses, key = Counter[str](), str if options.get("exact_classes") else spelling_free
    for index, names in sets.items():
        uses.update(dict.fromkeys(names, int(counts[index])))
    commonest = {key(name): name for name in sorted(uses, key=lambda n: (uses[n], -len(n), n))}
    spelt = {name: commonest[key(name)] for name in uses}
    if others := [f"{name!r} as {own!r}" for name, own in spelt.items() if name != own]:
        warn(f"{where}: took {listing(others)}. If they differ, pass --exact-classes.")
    return spelt
