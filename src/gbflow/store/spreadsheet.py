"""CSV files that a spreadsheet opens without running anything in them."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

SIGNED_NUMBER = re.compile(r"[+-](\d+([.,]\d*)?|\.\d+)?([eE][+-]?\d+)?")


def as_text(cell: str) -> str:
    """An apostrophe in front of what a spreadsheet would take for a formula."""
    return "'" + cell if cell[:1] in tuple("=+-@") and not SIGNED_NUMBER.fullmatch(cell) else cell


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(as_text, header))
    writer.writerows([as_text(c) if isinstance(c, str) else c for c in row] for row in rows)
    return stream.getvalue()
