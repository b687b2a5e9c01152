"""The label column: which cells are unlabelled, and which spellings are one class."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.columns import numbers
from gbflow.errors import InputError, listing, warn
from gbflow.readers.columns import factorize
from gbflow.readers.grid import tidy
from gbflow.readers.limits import LIMITS
from gbflow.readers.table import Table

ALWAYS_UNLABELLED = {"", "?", "#n/a"}
USUAL_MARKERS = {"na", "n/a", "nan", "null", "<na>"}
POSSIBLE_MARKERS = {"-1", "-", "none", "unknown", "unlabelled", "unlabeled", *USUAL_MARKERS}
WHOLE_NUMBER = re.compile(r"\+?(-?(?:0|[1-9]\d*))(?:[.,]0{1,2}|\.0+)?")


def spelling_free(text: str) -> str:
    """One key for `Setosa` and `setosa`, or for `1` and `1.0`; `01` stays apart."""
    whole = WHOLE_NUMBER.fullmatch(text.replace("−", "-"))
    return whole[1] if whole else tidy(text)


def read_classes(table: Table, column: int, options: Mapping[str, Any]) -> tuple[list[str], Array]:
    """The classes as typed, in order, and each row's class: -1 for none."""
    texts, codes = factorize(table.cells[:, column])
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
        _hint_at_markers(classes, recoded[codes])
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
            f"{table.path}: column {table.names[column]!r} has {classes:,} different values in "
            f"{labelled:,} rows, too many for classes (the limit is {LIMITS['classes']:,}). "
            "Check --label; for measurements use GBFRegressor."
        )


def _hint_at_markers(classes: list[str], codes: Array) -> None:
    keys = [spelling_free(name) for name in classes]
    for code, key in enumerate(keys):
        count = int((codes == code).sum())
        plus_and_minus = set(keys) in ({"-1", "1"}, {"-", "+"})
        if key in POSSIBLE_MARKERS and (not plus_and_minus or count > 0.8 * len(codes)):
            warn(
                f"{classes[code]!r} ({count:,} rows) was taken as a class. "
                f"If it marks unlabelled rows, pass --unlabeled={classes[code]}."
            )
