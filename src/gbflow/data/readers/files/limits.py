"""Sizes beyond which an input is refused, before its memory is spent."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gbflow.errors import InputError

LIMITS = {
    "bytes": 2**31,  # of one file, after decompression
    "rows": 20_000_000,
    "edges": 125_000_000,  # the rows of an edge file
    "columns": 20_000,
    "feature columns": 10_000_000,
    "cells": 250_000_000,
    "cells of a sheet": 60_000_000,  # blank ones too; about as many as fit in its bytes
    "characters in a cell": 2**24,
    "classes": 1_000,
}
LINES_BESIDE_ROWS = 1_000  # headers, titles and notes


def require_within(path: Path, amount: int, unit: str) -> None:
    if amount > LIMITS[unit]:
        in_words = f" ({LIMITS[unit] / 2**30:.3g} GiB)" if unit == "bytes" else ""
        raise InputError(
            f"{path}: {amount:,} {unit} are more than the limit of {LIMITS[unit]:,}{in_words}. "
            "Split the data or leave some of it out."
        )


def require_table_within(path: Path, rows: int, columns: int, unit: str = "rows") -> None:
    require_within(path, columns, "columns")
    require_within(path, rows, unit)
    require_within(path, rows * columns, "cells")


def require_lines_within(path: Path, lines: int, columns: int, unit: str = "rows") -> None:
    """For text that has not been parsed yet, of which a few lines may not be rows."""
    rows = lines if lines > LIMITS[unit] + LINES_BESIDE_ROWS else lines - LINES_BESIDE_ROWS
    require_table_within(path, max(rows, 0), columns, unit)


@contextmanager
def within_memory(path: Path, remedy: str = "") -> Iterator[None]:
    """For a file that is within the limits, and too much for this computer all the same."""
    try:
        yield
    except MemoryError as error:
        traceback.clear_frames(error.__traceback__)  # they hold what has been read so far
        raise InputError(
            f"{path}: out of memory while reading it. Leave some of it out, or use a computer "
            f"with more memory. {remedy}".strip()
        ) from None
