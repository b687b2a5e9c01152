"""A rectangle of text cells, as every kind of table file is first read."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from unicodedata import normalize

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import InputError
from gbflow.readers.limits import require_within

TEXT = np.dtypes.StringDType()
ROWS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Grid:
    cells: Array  # stripped of spaces, and padded with "" to the longest row
    lines: Array  # where each row stands in the file, from 1
    widths: Array  # how many cells each row really had
    form: str  # how the file was read, in words

    def rows(self, which: Array | slice) -> "Grid":
        return Grid(self.cells[which], self.lines[which], self.widths[which], self.form)

    def without_empty_rows(self) -> "Grid":
        filled = (self.cells != "").any(axis=1)
        return self if filled.all() else self.rows(filled)


def collect(path: Path, rows: Iterable[tuple[int, list[str]]], form: str) -> Grid:
    """Gather numbered rows a batch at a time; Python strings would take five times the memory."""
    batches, lines, widths = [], [], []
    count = widest = 0
    rows = iter(rows)
    while batch := list(islice(rows, ROWS_AT_ONCE)):
        lines.append(np.array([line for line, _ in batch]))
        widths.append(np.array([len(cells) for _, cells in batch]))
        count, widest = count + len(batch), max(widest, int(widths[-1].max()), 1)
        require_within(path, widest, "columns")
        require_within(path, count * widest, "cells")
        padded = [cells + [""] * (widest - len(cells)) for _, cells in batch]
        batches.append(np.strings.strip(np.array(padded, dtype=TEXT)))
    cells = np.empty((count, widest), dtype=TEXT)
    for index in range(len(batches)):
        part, start = batches.pop(0), index * ROWS_AT_ONCE
        cells[start : start + len(part), : part.shape[1]] = part
    if not (cells != "").any():
        raise InputError(f"{path} holds no data. Save the data to it again.")
    return Grid(cells, np.concatenate(lines), np.concatenate(widths), form)


def tidy(text: str) -> str:
    """The form in which names are compared: any case, any spacing."""
    return " ".join(normalize("NFC", text).replace("\u200b", "").casefold().split())
