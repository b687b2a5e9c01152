"""The label column: which cells are unlabelled, and which spellings are one class."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns import numbers
from gbflow.data.columns.strings import MISSING, factorize, spelling_free, tidy
from gbflow.data.columns.table import Table
from gbflow.data.readers.files.limits import LIMITS
from gbflow.errors import InputError, listing, warn

ALWAYS_UNLABELLED = {"", "?", "#n/a"}
SPELLINGS = 20  # no class has more
ONE_CLASS = "A row takes one class: keep one, or classify once for each, as yes or no."
USUAL_MARKERS = {"na", "n/a", "nan", "null", "<na>"}
POSSIBLE_MARKERS = {
    *MISSING,
    *("-1", "-9", "-99", "-999", "-9999", "??", "???", "unlabelled", "unlabeled", "tbd", "todo"),
    *("unassigned", "unclassified", "unbekannt", "inconnu", "desconocido", "不明", "未知"),
}


def read_classes(table: Table, column: int, options: Mapping[str, Any]) -> tuple[list[str], Array]:
    """The classes as typed, in order, and each row's class: -1 for none."""
    if hasattr(table.cells[column], "offsets"):  # an Arrow array of lists
        raise InputError(f"{table.place(0, column)}: the labels are lists. {ONE_CLASS}")
    cells = table.strings(column)
    different = pc.count_distinct(cells).as_py()
    if different > SPELLINGS * LIMITS["classes"]:  # before each is tidied, which takes long
        _require_classes(table, column, different, len(cells))
    texts, codes = factorize(cells)
    counts = np.bincount(codes)
    markers = _markers(table, column, texts, options)
    spellings = defaultdict(list)
    for index, text in enumerate(texts):
        if spelling_free(text) not in markers:
            spellings[text if options.get("exact_classes") else spelling_free(text)].append(index)
    labelled = sum(counts[variants].sum() for variants in spellings.values())
    _require_classes(table, column, len(spellings), labelled)

    ordered = sorted(spellings, key=lambda key: (numbers.parse(key) or 0, key))
    classes, recoded = [], np.full(len(texts), -1)
    for code, key in enumerate(ordered):
        variants = spellings[key]
        recoded[variants] = code
        classes.append(texts[min(variants, key=lambda i: (-counts[i], len(texts[i])))])
        if len(variants) > 1:
            warn(
                f"The labels {listing(repr(texts[i]) for i in variants)} were taken as one class, "
                f"{classes[-1]!r}. If they differ, pass --exact-classes."
            )
    if "unlabeled" not in options:
        hint_at_markers(classes, recoded[codes], "--unlabeled={}")
    if not options.get("exact_classes"):
        where = f"{table.name}, column {table.names[column]!r}"
        require_one_class_a_row(where, classes, "If these are classes, pass --exact-classes.")
    return classes, recoded[codes]


def _markers(table: Table, column: int, texts: list[str], options: Mapping[str, Any]) -> set[str]:
    if "unlabeled" in options:
        return {"", *(spelling_free(str(marker)) for marker in options["unlabeled"])}
    # Beside blank cells, NA is more likely North America than a second way to say nothing.
    found = [text for text in texts if tidy(text) in USUAL_MARKERS]
    if "" in texts or not found:
        return ALWAYS_UNLABELLED
    warn(
        f"{found[0]!r} in column {table.names[column]!r} was taken to mean unlabelled. "
        "If it is a class, pass --unlabeled ''."
    )
    return ALWAYS_UNLABELLED | USUAL_MARKERS


def _require_classes(table: Table, column: int, classes: int, labelled: int) -> None:
    if classes > LIMITS["classes"] or (labelled > 100 and classes > 0.8 * labelled):
        raise InputError(
            f"{table.name}: column {table.names[column]!r} has {classes:,} different values in "
            f"{labelled:,} rows, too many for classes (the limit is {LIMITS['classes']:,}). "
            "Check --label; for measurements use GBFRegressor."
        )


def hint_at_markers(classes: list[str], codes: Array, override: str) -> None:
    """Point out a class that may mean "no label". `override` has {} for its name."""
    keys = [spelling_free(name) for name in classes]
    for code, key in enumerate(keys):
        count = int((codes == code).sum())
        plus_and_minus = set(keys) in ({"-1", "1"}, {"-", "+"})
        if key in POSSIBLE_MARKERS and (not plus_and_minus or count > 0.8 * len(codes)):
            warn(
                f"{classes[code]!r} ({count:,} rows) was taken as a class. "
                f"If it marks unlabelled rows, pass {override.format(classes[code])} to say so."
            )


def require_one_class_a_row(where: str, classes: list[str], otherwise: str) -> None:
    """Refuse sport;news beside news;sport, and point it out beside sport and news."""
    parts = {name: frozenset(map(tidy, re.split("[;|,]", name))) for name in classes}
    single = {part for found in parts.values() if len(found) == 1 for part in found}
    several = {name: found for name, found in parts.items() if len(found) > 1}
    orders = Counter(several.values())
    reordered = [name for name, found in several.items() if orders[found] > 1]
    suspects = reordered or [name for name, found in several.items() if found & single]
    if suspects:
        found = f"{where}: labels such as {listing(map(repr, suspects), 2)} list several classes."
        if any("," not in name for name in reordered):
            raise InputError(f"{found} {ONE_CLASS} {otherwise}")
        if reordered or any(several[name] <= single or "," not in name for name in suspects):
            warn(f"{found} Each was taken as a class of its own. {ONE_CLASS}")
