"""Deciding whether a column describes its row, merely names it, or says nothing."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.column import Kind
from gbflow.data.columns.conventions import Convention, Quantities
from gbflow.data.columns.fields import FEWEST_ROWS, Field
from gbflow.data.columns.names import (
    ENTITIES,
    INDEX_NAMES,
    MEASURES,
    NUMBER_WORDS,
    is_named_as_code,
    is_named_as_id,
    is_named_as_index,
    is_named_as_measure,
    is_named_as_number,
)
from gbflow.data.columns.strings import is_filled, name_key, sampled_cells, words_of
from gbflow.data.columns.table import Table

PLAIN_IDS = ("id", "node_id", "node id", "nodeid")
NODE_NAMES = ("node", "name", "vertex")  # these are ids for certain only beside a network
SPLIT_WORDS = {"train", "training", "val", "valid", "validation", "dev", "test", "testing"}
OWN_VALUES = 0.85  # distinct values among the rows; a real id column may repeat a few
FEW_LEVELS = 0.2  # likewise; below it, store_id is a category and not the row's own id
# n measurements among s whole numbers repeat none with a chance of about exp(-n² / 2s).
NO_REPEAT_BY_CHANCE = 10
LONG_NUMBER = 1e5
SHORT_NUMBER = 1e3  # larger counts spread widely, where ids stay close together
PROSE_WORDS = 4  # on average; a person's or a sample's name has fewer
# The middle half of long serial numbers spans at most this share of their median. That of
# prices and populations spans more. A name is evidence, so a named column must be narrower.
NARROW = {False: 0.35, True: 0.05}


class IdEvidence(IntEnum):
    """How sure it is that a column names its rows, from the surest."""

    NAMED = 0
    INDEX = 1
    LIKELY = 2
    GUESSED = 3


@dataclass(frozen=True)
class Exclusion:
    """Why a column is set aside."""

    reason: str
    as_id: IdEvidence | None = None  # if it could serve as the id
    is_guess: bool = True  # false if the column could not have changed a label


EMPTY = Exclusion("it is empty", is_guess=False)
CONSTANT = Exclusion("it is constant", is_guess=False)


def are_levels(table: Table, column: int, found: Quantities) -> bool:
    """Whether these numbers are the few levels of something like store_id, or ticks and blanks."""
    numbers = found.values[~np.isnan(found.values)]
    if not len(numbers) or not _is_bare(found.convention):
        return False
    if (numbers == 1).all():
        return len(numbers) < len(found.values)
    is_code = is_named_as_id(table.names[column]) or _is_code(table, column, numbers)
    return is_code and is_whole(numbers) and len(np.unique(numbers)) <= FEW_LEVELS * len(numbers)


def _is_bare(convention: Convention) -> bool:
    return not (convention.dates or convention.unit or convention.currency)


def _is_code(table: Table, column: int, numbers: Array) -> bool:
    """Whether numbers name something, however often each is repeated."""
    words = words_of(table.names[column]) if table.named else []
    if is_named_as_code(words):
        return True
    if not is_named_as_number(words) or MEASURES.intersection(words):
        return False
    least, most = numbers.min(), numbers.max()
    return bool(least >= SHORT_NUMBER and most < (10 if least >= LONG_NUMBER else 1.5) * least)


def is_prose(table: Table, column: int) -> bool:
    """Whether a column holds keywords or sentences, whatever it is called."""
    cells = sampled_cells(table.strings(column), 200)
    texts = cells.filter(is_filled(cells)).to_pylist()
    words = sum(word.strip(";,.").isalpha() for text in texts for word in text.split())
    return words > PROSE_WORDS * len(texts) or sum("; " in t for t in texts) > len(texts) / 2


def is_whole(numbers: Array) -> bool:
    return bool(np.isfinite(numbers).all() and (numbers == np.rint(numbers)).all())


def exclusion_of(table: Table, column: int, field: Field, values: Any) -> Exclusion | None:
    """None if the column is an attribute."""
    is_parquet = table.layout is not None and table.layout.format == "parquet"
    is_index = field.name in table.index or field.name == "Unnamed: 0"
    if is_index and (is_parquet or field.kind == Kind.TEXT or field.convention.dates):
        return Exclusion("it names the rows", IdEvidence.INDEX)
    if field.kind == Kind.NUMBER:
        return _exclude_numbers(table, column, field, values)
    if field.kind == Kind.CATEGORY:
        return _exclude_levels(field, values)
    if field.kind == Kind.TEXT and is_named_as_id(field.name) and not is_prose(table, column):
        return Exclusion("it is named like an id", IdEvidence.NAMED)
    if field.kind == Kind.ID:
        reason = "nearly every row has its own text, as with ids or notes"
        return Exclusion(reason, _text_as_id(table, column))
    return None


def _exclude_levels(field: Field, values: Array) -> Exclusion | None:
    levels = set(field.levels)
    if not levels:
        return EMPTY
    if len(levels) == 1 and (values != "").all():
        return CONSTANT
    if len(levels) == 1 and len(values) >= FEWEST_ROWS and (values != "").sum() == 1:
        return Exclusion("it is empty but for one row")
    if len(levels) < 5 and levels - {"other"} and levels - {"other"} <= SPLIT_WORDS:
        return Exclusion("it only splits the rows into training and test sets")
    if is_named_as_id(field.name) and len(levels) > FEW_LEVELS * (values != "").sum():
        return Exclusion("it is named like an id")
    return None


def _text_as_id(table: Table, column: int) -> IdEvidence | None:
    name = table.names[column]
    words = words_of(name)
    if is_named_as_id(name):
        return IdEvidence.NAMED
    if name in table.index or is_named_as_index(name):
        return IdEvidence.INDEX
    if words and words[-1] in ENTITIES | NUMBER_WORDS:
        return IdEvidence.LIKELY
    spaced = pc.any(pc.match_substring(sampled_cells(table.strings(column), 100), " ")).as_py()
    if column == 0:
        return IdEvidence.GUESSED if spaced else IdEvidence.LIKELY
    return None if spaced else IdEvidence.GUESSED


def _exclude_numbers(table: Table, column: int, field: Field, values: Array) -> Exclusion | None:
    numbers = values[~np.isnan(values)]
    if not len(numbers):
        return EMPTY
    name, is_bare = field.name, _is_bare(field.convention)
    if is_bare and is_named_as_id(name) and np.ptp(numbers) and is_whole(numbers):
        return Exclusion("it is named like an id", IdEvidence.NAMED)
    if numbers.min() == numbers.max():
        return CONSTANT if len(numbers) == len(values) else Exclusion("it has one value, and gaps")
    if not is_bare or not is_whole(numbers):
        return None
    varied = (1 + np.count_nonzero(np.diff(np.sort(numbers)))) / len(numbers)
    if (name in table.index or is_named_as_index(name)) and varied > FEW_LEVELS:
        # Anything may be called "index" or "row", and then repeats or has gaps between values.
        is_marked = name in table.index or name_key(name) not in INDEX_NAMES
        if is_marked or varied > OWN_VALUES:
            return Exclusion("it numbers the rows", IdEvidence.INDEX)
    words = words_of(name) if table.named else []
    is_code = _is_code(table, column, numbers)
    if varied <= OWN_VALUES or is_named_as_measure(words):
        return Exclusion("it is named like an id") if is_code else None
    by_name = is_code or (is_named_as_number(words) and not _may_count(numbers))
    by_shape = is_serial(numbers, varied == 1, table.named) or _is_padded(table, column)
    if by_name or by_shape:
        as_id = IdEvidence.LIKELY if by_name and by_shape else IdEvidence.GUESSED
        return Exclusion("it looks like an id or a row number", as_id)
    return None


def _may_count(numbers: Array) -> bool:
    """Counts come in any order, and repeat or are mostly small. Ids are spread over their range."""
    steps = np.diff(numbers)
    if max((steps >= 0).mean(), (steps <= 0).mean()) > 0.9:
        return False
    repeats = len(np.unique(numbers)) < len(numbers) and numbers.max() < SHORT_NUMBER
    return bool(repeats or np.median(numbers) - numbers.min() < np.ptp(numbers) / 4)


def is_serial(numbers: Array, all_differ: bool, named: bool) -> bool:
    """Whether whole numbers, nearly all different, are serial numbers rather than measurements."""
    if len(numbers) < FEWEST_ROWS:
        return False
    span = np.ptp(numbers) + 1
    counts_rows = (np.diff(numbers) == 1).mean() > 0.9
    crowded = all_differ and (
        span == len(numbers) or len(numbers) ** 2 / 2 > NO_REPEAT_BY_CHANCE * span
    )
    low, middle, high = np.quantile(numbers, [0.25, 0.5, 0.75])
    is_long = (numbers >= LONG_NUMBER).mean() > 0.9 and (numbers % 10 == 0).mean() < 0.3
    return bool(counts_rows or crowded or (is_long and high - low < NARROW[named] * middle))


def _is_padded(table: Table, column: int) -> bool:
    """As in 00417: nobody writes a measurement so."""
    texts = table.take(slice(0, 200)).texts(column)
    padded = any(len(text) > 3 and text.isdigit() and text[0] == "0" for text in texts)
    return padded and len({len(text) for text in texts if text}) == 1
