"""Deciding whether a named column says anything about its row."""

import re

import numpy as np

from gbflow.arrays import Array

ID_NAME = re.compile(
    r"(?i:^(id|uid|uuid|index|row|key|no|nr|#)\.?$|[ _.-]id$|^id[ _.-])|[a-z]I[dD]$"
)
SPLIT_WORDS = {"train", "training", "val", "valid", "validation", "dev", "test", "testing"}
FEWEST_ROWS = 10  # in a shorter table, any column may look like an id by chance


def reason_to_skip(name: str, values: Array, first: bool) -> str | None:
    """Why a column is useless, or None. Numbers have NaN for gaps, and text has ""."""
    numeric = values.dtype.kind == "f"
    present = values[~np.isnan(values)] if numeric else values[values != ""]
    distinct = np.unique(present)
    if not len(present):
        return "it is empty"
    if len(distinct) == 1 and (numeric or len(present) == len(values)):
        return "it is constant"
    if not numeric and len(distinct) < 5 and set(distinct) - {"none", "other"} <= SPLIT_WORDS:
        return "it only splits the rows into training and test sets"
    varied = len(distinct) / len(present)
    if not numeric:
        unique = len(distinct) == len(values) or (len(present) >= FEWEST_ROWS and varied > 0.6)
        return "nearly every row has its own text, as with ids or notes" if unique else None
    if varied > 0.85 and (distinct % 1 == 0).all() and _is_serial(name, present, first):
        return "it looks like an id or a row number"
    return None


def _is_serial(name: str, numbers: Array, first: bool) -> bool:
    if ID_NAME.search(name):
        return True
    if len(numbers) < FEWEST_ROWS:
        return False
    counts_rows = bool((np.diff(numbers) == 1).mean() > 0.9)
    long_and_not_round = (numbers >= 1e5).mean() > 0.9 and (numbers % 10 == 0).mean() < 0.3
    return counts_rows or bool(long_and_not_round and (first or name.isdigit()))
