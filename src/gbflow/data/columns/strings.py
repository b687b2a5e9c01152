"""Cells as text: comparing spellings, and treating many cells at once by their shape."""

import datetime
import re
from collections.abc import Iterator
from typing import Any, TypeAlias
from unicodedata import decimal, normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array, sampled_positions

Cells: TypeAlias = Any  # an Arrow array; Arrow ships no type information

MISSING = frozenset(
    [
        *("", "?", "na", "n/a", "n.a.", "nan", "nat", "null", "<null>", "<na>", "\\n", "none"),
        *("missing", "unknown", "-", "--", "–", "—", "."),
        *("#n/a", "#div/0!", "#value!", "#null!", "#num!", "#ref!", "#name?"),
    ]
)
WHOLE_NUMBER = re.compile(r"\+?(-?(?:0|[1-9]\d*))(?:[.,]0{1,2}|\.0+)?")
NUMPY_FLOAT = re.compile(r"-?\d\.\d{6,}e[-+]\d\d")  # as savetxt writes even whole numbers
EXACT_UP_TO = 2**53  # beyond it a float no longer tells whole numbers apart
FULL_WIDTH = str.maketrans("．，－＋：／٫٬", ".,-+:/.,")
OTHER_WIDTH = re.compile("[\uff00-\uffef]+")  # full-width letters and half-width kana
OTHER_DIGITS = r"[^\P{Nd}0-9]|[．，－＋：／]"


def tidy(text: str) -> str:
    """The form in which text is compared: any case, any spacing, any width."""
    if not text.isascii():
        text = OTHER_WIDTH.sub(lambda found: normalize("NFKC", found[0]), text)
        text = text.replace("’", "'").replace("–", "-")  # as a word processor changes them
    return " ".join(normalize("NFC", text).replace("\u200b", "").casefold().split())


def spelling_free(text: str) -> str:
    """One key for `Setosa` and `setosa`, or for `1` and `1.0`; `01` stays apart."""
    if NUMPY_FLOAT.fullmatch(text):
        return text_of(float(text))
    whole = WHOLE_NUMBER.fullmatch(text.replace("−", "-"))
    return whole[1] if whole else tidy(text)


def name_key(name: str) -> str:
    """The form in which column names are compared. Many programs write # before a header."""
    return tidy(name).lstrip("# ") or tidy(name)


def words_of(name: str) -> list[str]:
    """The words of a name such as customerID, Node_1 or 'Order no.', in lower case."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+|\d+|#", parted.casefold())


def is_gap(text: str) -> bool:
    return text.casefold() in MISSING


def text_of(value: Any) -> str:
    """A Python value as a spreadsheet would show it."""
    if isinstance(value, float | np.floating):
        whole = value.is_integer() and abs(float(value)) < EXACT_UP_TO
        return "" if value != value else str(int(value)) if whole else str(value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)


def as_text(cells: Cells) -> Cells:
    """Cells of any type as strings, with "" for gaps."""
    if pa.types.is_dictionary(cells.type):
        cells = as_text(cells.dictionary).take(cells.indices)
    elif pa.types.is_integer(cells.type):
        cells = cells.cast(pa.string())
    elif not pa.types.is_string(cells.type):
        cells = pa.array([text_of(value) for value in cells.to_pylist()], pa.string())
    return cells.fill_null("") if cells.null_count else cells


def to_numpy(cells: Cells) -> Array:
    return np.asarray(cells.to_numpy(zero_copy_only=False))


def is_filled(cells: Cells) -> Array:
    """Which cells are not blank."""
    if pa.types.is_string(cells.type) and not cells.null_count:
        return to_numpy(pc.binary_length(cells)) > 0
    if pa.types.is_string(cells.type) or pa.types.is_dictionary(cells.type):
        return is_filled(as_text(cells))
    return ~to_numpy(cells.is_null(nan_is_null=True))


def factorize(cells: Cells) -> tuple[list[str], Array]:
    """The distinct texts in order of appearance, and each cell's index among them."""
    encoded = as_text(cells).dictionary_encode()
    return encoded.dictionary.to_pylist(), to_numpy(encoded.indices)


def sampled_cells(cells: Cells, most: int) -> Cells:
    """As `arrays.sampled`, for an Arrow array."""
    return cells if len(cells) <= most else cells.take(sampled_positions(len(cells), most))


class Shapes:
    """Strings grouped by how they look with their digits masked, as 12.50 and 99.99 look alike.

    A column has few shapes. So one example of each is parsed in Python, and what that shows,
    such as where the digits stand, is applied to all its cells at once.
    """

    def __init__(self, cells: Cells) -> None:
        shapes = _masked(cells).dictionary_encode()
        if pc.any(pc.match_substring_regex(shapes.dictionary, OTHER_DIGITS)).as_py():
            cells = pa.array([ascii_digits(text) for text in cells.to_pylist()], pa.string())
            shapes = _masked(cells).dictionary_encode()
        self.cells, self.codes = cells, to_numpy(shapes.indices)
        self.counts = np.bincount(self.codes)
        narrow = self.codes.astype(np.min_scalar_type(len(self.counts)))  # sorts in linear time
        self._order = np.argsort(narrow, kind="stable")
        self._starts = np.cumsum(self.counts) - self.counts
        self.first_rows = self._order[self._starts]
        self.examples: list[str] = cells.take(self.first_rows).to_pylist()

    @property
    def present(self) -> Array:
        """Which cells are not gaps."""
        return np.array([not is_gap(example) for example in self.examples], bool)[self.codes]

    def groups(self, parsed: list[Any]) -> Iterator[tuple[Any, Array, Cells]]:
        """For each example that could be parsed: the result, its shape's rows and their cells."""
        for result, start, count in zip(parsed, self._starts, self.counts, strict=True):
            if result is not None:
                rows = self._order[start : start + count]
                yield result, rows, self.cells.take(rows)


def ascii_digits(text: str) -> str:
    if text.isascii():
        return text
    return "".join(str(decimal(sign, sign)) for sign in text.translate(FULL_WIDTH))


def _masked(cells: Cells) -> Cells:
    """Each digit as 9, but for a leading zero, which tells 0,125 from a thousand."""
    cells = pa.concat_arrays([cells])  # a slice would drag its whole buffer along
    _, offsets, content = cells.buffers()
    signs = np.frombuffer(content or b"", np.uint8)
    digit = signs - np.uint8(ord("0")) < 10
    leads = np.concatenate([[True], ~digit])
    leads[np.frombuffer(offsets, np.int32, len(cells))] = True
    hidden = digit & ~(leads[:-1] & (signs == ord("0")))
    masked = np.maximum(signs, hidden * np.uint8(ord("9")))
    return pa.StringArray.from_buffers(len(cells), offsets, pa.py_buffer(masked))
