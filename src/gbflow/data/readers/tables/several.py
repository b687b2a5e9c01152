"""Labels with several classes a row, joined in a cell or as a list."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.strings import factorize, spelling_free, text_of, tidy
from gbflow.data.columns.table import Table
from gbflow.data.label_sets import NONE, Form, joined, recoded
from gbflow.data.readers.files.limits import LIMITS
from gbflow.data.readers.tables.classes import (
    hint_at_markers,
    listed,
    unlabelled_markers,
)
from gbflow.data.readers.tables.marks import form_of_marks, label_columns
from gbflow.errors import InputError, listing, warn

JOINER = re.compile(r" ?[;|；] ?")
# These two may also be part of a name.
HASH = re.compile(r" ?(?:(?<! )#(?=\w)|#(?=[^\W\d])) ?")  # not as in C# or Line #2
COMMA = re.compile(r" ?[,，、] ?")
DECIMAL = re.compile(r"\d+\.\d+")


def names_of(
    text: str, is_known: Callable[[str], bool], joiner: re.Pattern[str] = COMMA
) -> list[str]:
    """The classes in one label.

    Beside a surer `joiner`, "Food, drink" and "Q#1" are one class each, unless their parts are.
    """
    if (items := listed(text)) is not None:
        found = list(map(text_of, items))
    else:
        found = [text] if is_known(text) else JOINER.split(text)
        for sign in (HASH, COMMA):
            found = [name for piece in found for name in _split(piece, sign, joiner, is_known)]
    return [name for name in map(str.strip, found) if tidy(name) not in ("", NONE)]


def _split(
    piece: str, sign: re.Pattern[str], joiner: re.Pattern[str], is_known: Callable[[str], bool]
) -> list[str]:
    parts = sign.split(piece)
    if sign is HASH:
        are_several = joiner is not JOINER or any(map(is_known, parts))
    else:
        are_several = joiner is COMMA or ", " not in piece or all(map(is_known, parts))
    return parts if are_several and not is_known(piece) else [piece]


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
    sign = next((sign for sign in (JOINER, HASH) if any(map(sign.search, plain))), COMMA)
    pieces = [piece for text in plain for piece in (HASH if sign is HASH else JOINER).split(text)]
    alone = {tidy(piece) for piece in pieces if not (COMMA.search(piece) or HASH.search(piece))}
    sets = {
        index: names_of(text, lambda name: tidy(name) in alone, sign)
        for index, text in enumerate(texts)
        if spelling_free(text) not in markers
    }
    spelt = _spellings(where, sets, counts, options)
    if len(set(spelt.values())) > LIMITS["classes"]:
        raise InputError(f"{where} names over {LIMITS['classes']:,} classes. Check --label.")
    if not options.get("exact_classes"):
        warn_of_decimals(where, set(spelt.values()), set(spelt.values()))
    named = {index: joined(map(spelt.__getitem__, names)) for index, names in sets.items()}
    labels = sorted(set(named.values()))
    codes = recoded(codes, (named.get(index, "") for index in range(len(texts))), labels)
    if "unlabeled" not in options:
        shown = ["no class" if label == NONE else label for label in labels]
        hint_at_markers(shown, codes, "--unlabeled={}")
    columns, bare = label_columns(table, options), recoded(codes, labels, [NONE]) == 0
    if columns and (form := form_of_marks(table, columns, codes >= 0, bare)):
        return labels, codes, form
    if len(plain) < len(texts) and not columns:
        return labels, codes, Form(joiner="")
    joiners = Counter(found for text in plain for found in sign.findall(text))
    return labels, codes, Form(max(joiners, key=joiners.__getitem__, default=";"))


def warn_of_decimals(where: str, names: Collection[str], classes: Collection[str]) -> None:
    """A spreadsheet with a decimal comma stores the classes 1,2 as the number 1.2."""
    found = sorted(filter(DECIMAL.fullmatch, names))
    if found and any(map(str.isdecimal, classes)):
        warn(
            f"{where}: each of {listing(map(repr, found), 3)} was taken as one class. If "
            f"{found[0].replace('.', ',')} was typed, which a spreadsheet takes for a number, "
            f"write {found[0].replace('.', ';')}. If these are classes, pass --exact-classes."
        )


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
