"""CSV files that a spreadsheet opens without running anything in them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from gbflow.arrays import Array

CELLS_AT_ONCE = 500_000
FORMULA_STARTS = frozenset("=+-@")
CURRENCY = r"[$¢-¥\u20a0-\u20bf]"
# An amount, with its currency or unit. It has no bracket or operator, and so can run nothing.
SIGNED_NUMBER = re.compile(
    rf"[+-] *({CURRENCY}|[A-Z]{{1,2}}\$|[A-Z]{{3}} (?=\d))?[\d.,'\s]*+([eE][+-]?\d+)?"
    rf"(%|{CURRENCY}|(?<=\d)°?[^\W\d_]{{1,3}}|(?<=\d\s)°?[^\W\d_]{{1,3}}|[iI]nf)?\s*"
)


@dataclass(frozen=True, eq=False)
class Coded:
    """A column with few different texts, each of which is then prepared only once."""

    texts: Sequence[str] | Array
    codes: Array  # -1 is the last text

    def __getitem__(self, rows: slice) -> "Coded":
        return Coded(self.texts, self.codes[rows])

    def __array__(self, *_: Any, **__: Any) -> Array:
        return np.asarray(np.array(self.texts, dtype=object)[self.codes])


Values: TypeAlias = Sequence[str] | Array | Coded


def as_text(cell: str) -> str:
    """An apostrophe in front of what a spreadsheet would take for a formula."""
    start = cell.lstrip()
    return (
        "'" + cell if start[:1] in FORMULA_STARTS and not SIGNED_NUMBER.fullmatch(start) else cell
    )


def from_text(cell: str) -> str:
    """The cell as it was before `as_text`."""
    return cell[1:] if cell[:1] == "'" and cell[1:].lstrip()[:1] in FORMULA_STARTS else cell


def csv_lines(rows: Iterable[Sequence[Any]], separator: str = ",") -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator="\n")
    writer.writerows([as_text(c) if isinstance(c, str) else c for c in row] for row in rows)
    return stream.getvalue().encode()


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    return csv_lines([header, *rows]).decode()


def csv_columns(columns: Sequence[Values], separator: str = ",") -> bytes:
    """As `csv_lines`, and many times as fast. A column holds text, whole numbers or shares.

    Shares, from 0 to 1, are rounded to eight decimals. A matrix of them is several columns.
    """
    return concatenated(csv_records(columns, separator), "\n")


def csv_records(columns: Sequence[Values], separator: str, point: str = ".") -> Any:
    """An Arrow array, without the ends of the lines."""
    import pyarrow as pa
    from pyarrow import compute

    def written(values: Any) -> Any:
        if isinstance(values, Coded):
            return written(values.texts).take(values.codes.astype(np.intp) % len(values.texts))
        if isinstance(values, np.ndarray) and values.dtype.kind == "f":
            return _shares(values.reshape(len(values), -1), separator, point)
        if isinstance(values, np.ndarray) and values.dtype.kind == "i":
            return compute.cast(pa.array(values), pa.string())
        texts = values if isinstance(values, pa.Array) else pa.array(values, pa.string())
        special = rf'^\s*[=+@]|^\s*-.*[^\d.]|["\r\n\x{{{ord(separator):x}}}]'
        if not compute.any(compute.match_substring_regex(texts.unique(), special)).as_py():
            return texts
        marked = compute.match_substring_regex(texts, special)
        cells = [csv_lines([[cell]], separator)[:-1] for cell in texts.filter(marked).to_pylist()]
        return compute.replace_with_mask(texts, marked, pa.array(cells, pa.string()))

    present = [values for values in columns if getattr(values, "shape", ())[1:] != (0,)]
    return compute.binary_join_element_wise(*map(written, present), separator)


def concatenated(*pieces: Any) -> bytes:
    """Arrow arrays of text, or plain strings, row after row."""
    from pyarrow import compute

    texts = compute.binary_join_element_wise(*pieces, "")
    _, ends, content = texts.buffers()
    return bytes(content[: np.frombuffer(ends, np.int32)[len(texts)]])


def _shares(values: Array, separator: str, point: str) -> Any:
    """Four digits at a time from a table, in which NUL stands for a zero that is left out."""
    import pyarrow as pa

    high, low = np.divmod(np.rint(values.clip(0, 1) * 1e8).astype(np.int32), 10_000)
    starts = np.frombuffer(f"{separator}0{point}\0{separator}1{point}\0".encode(), np.uint32)
    whole, short, shortest = _digits()
    is_one, high = high == 10_000, high % 10_000
    words = [starts[is_one.view(np.int8)], np.where(low, whole[high], short[high]), shortest[low]]
    letters = np.stack(words, axis=2).view(np.uint8).reshape(len(values), -1)
    letters[:, 0] = 0
    kept = letters != 0
    ends = np.append(0, np.einsum("ij->i", kept, dtype=np.int32).cumsum()).astype(np.int32)
    return pa.StringArray.from_buffers(len(values), pa.py_buffer(ends), pa.py_buffer(letters[kept]))


@cache
def _digits() -> tuple[Array, ...]:
    """Up to 9999: in full, without the last zeros but one, and without all of those."""
    digits = np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10
    counts = np.cumsum(digits[:, ::-1], axis=1)[:, ::-1] > 0
    kept = True, counts | (np.arange(4) == 0), counts
    return tuple(((digits + ord("0")) * k).astype(np.uint8).view(np.uint32)[:, 0] for k in kept)


def batches(rows: int, columns: int) -> Iterator[slice]:
    """Runs of rows that are small enough to format at once."""
    step = max(1, CELLS_AT_ONCE // (columns + 4))
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))
