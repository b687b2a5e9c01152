"""Whether a cell is the same as before, or nearly, once a spreadsheet or a user has saved it."""

from contextlib import suppress
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns import numbers
from gbflow.data.columns.strings import Cells, factorize, spelling_free, tidy, to_numpy

SAVED_DIGITS = 1e-8  # a spreadsheet saves about nine digits of a fraction
ALIKE_NUMBERS, ALIKE_TEXT = 0.01, 0.8  # a number that was rounded; a text with a typo corrected


class Values:
    """A column in the forms in which cells are compared."""

    def __init__(self, texts: Cells) -> None:
        self.texts = texts

    @cached_property
    def numbers(self) -> Array:
        """NaN where the cell is no number."""
        with suppress(pa.ArrowInvalid):
            return to_numpy(self.texts.cast(pa.float64()))
        distinct, codes = factorize(self.texts)
        return np.array([_number(text) for text in distinct])[codes]

    @cached_property
    def _tidied(self) -> Cells:
        distinct, codes = factorize(self.texts)
        return pa.array(list(map(tidy, distinct)), pa.string()).take(codes)

    def holding(self, cell: str) -> Array:
        """The rows that have the cell; failing that, those that have it in any case or spacing."""
        equal = self.equal(cell)
        if equal.any() or not np.isnan(_number(cell)):
            return equal
        return to_numpy(pc.equal(self._tidied, tidy(cell)))

    def equal(self, cell: str) -> Array:
        number = _number(cell)
        if np.isnan(number):
            return to_numpy(pc.equal(self.texts, cell))
        slack = 0 if number.is_integer() else SAVED_DIGITS * (abs(number) + 0.1)
        return np.abs(self.numbers - number) <= slack


def same(old: str, new: str) -> bool:
    return old == new or bool(Values(pa.array([new])).equal(old)[0])


def alike(old: str, new: str) -> bool:
    before, now = _number(old), _number(new)
    if np.isnan(before) or np.isnan(now):
        is_prose = " " in old
        return spelling_free(old) == spelling_free(new) or (
            is_prose and SequenceMatcher(None, old, new, autojunk=False).ratio() >= ALIKE_TEXT
        )
    return abs(before - now) <= (0 if before.is_integer() else ALIKE_NUMBERS * (abs(before) + 0.5))


def _number(cell: str) -> float:
    try:
        number = float(cell)
    except ValueError:
        parsed = numbers.parse(cell) if len(cell) < 32 else None
        number = np.nan if parsed is None else parsed
    return number if abs(number) < 2**53 else np.nan  # longer ones differ in digits a float lacks
