"""CSV files that a spreadsheet opens without running anything in them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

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


def csv_columns(columns: Sequence[Sequence[str] | Array], separator: str = ",") -> bytes:
    """As `csv_lines`, from columns of text or of numbers, and several times as fast."""
    return "\n".join([*csv_records(columns, separator), ""]).encode()


def csv_records(columns: Sequence[Sequence[str] | Array], separator: str) -> list[str]:
    import pyarrow as pa
    from pyarrow import compute

    def written(values: Any) -> Any:
        if isinstance(values, np.ndarray) and values.dtype.kind == "f":
            texts = compute.cast(pa.array(values), pa.string())
            pointed = compute.binary_join_element_wise(texts, ".0", "")
            return compute.if_else(values == np.rint(values), pointed, texts)
        if isinstance(values, np.ndarray) and values.dtype.kind == "i":
            return compute.cast(pa.array(values), pa.string())
        texts = values if isinstance(values, pa.Array) else pa.array(values, pa.string())
        special = rf'^\s*[=+@]|^\s*-.*[^\d.]|["\r\n\x{{{ord(separator):x}}}]'
        marked = compute.match_substring_regex(texts, special)
        cells = [csv_lines([[cell]], separator)[:-1] for cell in texts.filter(marked).to_pylist()]
        return compute.replace_with_mask(texts, marked, pa.array(cells, pa.string()))

    lines = compute.binary_join_element_wise(*map(written, columns), separator)
    return list(lines.to_pylist())


def batches(rows: int, columns: int) -> Iterator[slice]:
    """Runs of rows that are small enough to format at once."""
    step = max(1, CELLS_AT_ONCE // (columns + 4))
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))
