"""Rows that are not data: further header rows, units, totals and notes."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from gbflow.arrays import sampled
from gbflow.data.columns import units
from gbflow.data.columns.column import Column
from gbflow.data.columns.quantities import is_value
from gbflow.data.columns.strings import is_filled, is_gap, tidy, to_numpy
from gbflow.data.columns.table import Table
from gbflow.data.readers.tables.summaries import summary_rows
from gbflow.errors import listing, warn

HEAD_ROWS, FOOT_ROWS = 4, 30
SAMPLE_ROWS, JUDGED_COLUMNS = 60, 40
MOST_LONE_ROWS, FEW_PATTERNS = 1_000, 3
LIKE_A_UNIT = re.compile(r"[(\[].*[)\]]|[%°µ].{0,3}|\{\"ImportId\".*")
LIKE_A_NOTE = re.compile(r"[*†‡#©※(]|.{0,40}\w ?(: |：)|(\S+ ){3}\w")


@dataclass(frozen=True)
class OddRow:
    row: int
    what: str
    certain: bool


def without_odd_rows(table: Table, options: Mapping[str, Any]) -> Table:
    """Leave out what clearly is not data, and say so. What only may be is kept, with a warning."""
    odd = find_odd_rows(table, options)
    dropped = [found for found in odd if found.certain]
    if doubtful := [found for found in odd if not found.certain]:
        warn(
            f"{table.name}: {described(table, doubtful)}. Such a row was read like any other. "
            "If it is not data, delete it; if it is, --keep-rows says so."
        )
    if not dropped or len(dropped) == len(table):
        return table
    warn(f"{table.name}: left out {described(table, dropped)}. To keep them, pass --keep-rows.")
    return table.take(np.delete(np.arange(len(table)), [found.row for found in dropped]))


def described(table: Table, odd: list[OddRow]) -> str:
    def one(found: OddRow) -> str:
        first = next(filter(None, table.row(found.row)), "")[:40]
        unit = table.layout.unit if table.layout else "row"
        return f"{unit} {table.lines[found.row]} ({first!r} looks like {found.what})"

    return listing([*map(one, odd[:4]), *odd[4:]], 4)


def find_odd_rows(table: Table, options: Mapping[str, Any]) -> list[OddRow]:
    """In the order of the table."""
    columns = [i for i, cells in enumerate(table.cells) if not isinstance(cells, Column)]
    columns = columns[: JUDGED_COLUMNS - 5] + columns[JUDGED_COLUMNS - 5 :][-5:]
    if len(table) < 4 or len(columns) < 2:
        return []
    finder = _OddRowFinder(table.only_columns(columns))
    head = finder.header_rows() if table.named else []
    foot = list(finder.foot_rows(len(head)))
    valueless = list(finder.valueless_rows(len(head))) if finder.numeric else []
    stop = min(valueless, default=len(table))
    sums = [
        OddRow(row, "a summary", certain)
        for row, certain in summary_rows(finder.table, finder.numeric, options, len(head), stop)
    ]
    if sums and sums[-1].certain and sums[-1].row == stop - 1:  # no data follows the totals
        foot = [OddRow(row, "a note", True) for row in valueless]
    by_row = {found.row: found for found in (*finder.lone_rows(), *head, *sums, *foot)}
    return [by_row[row] for row in sorted(by_row)]


def _pattern(text: str) -> str:
    """a-9, for both tree-7 and Oak-112."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text))


def _is_unit(text: str) -> bool:
    parts = text.split("/")
    return bool(LIKE_A_UNIT.fullmatch(text)) or units.is_currency(text) or units.is_known(parts[0])


class _OddRowFinder:
    def __init__(self, table: Table) -> None:
        self.table = table
        sample = table.take(sampled(np.arange(len(table)), SAMPLE_ROWS))
        self.sample = [sample.texts(column) for column in range(len(table.names))]
        present = [[cell for cell in cells if not is_gap(cell)] for cells in self.sample]
        self.numeric = [
            column
            for column, cells in enumerate(present)
            if sum(map(is_value, cells)) > max(len(cells) / 2, 1)
        ]
        self.textual = [column for column in range(len(present)) if column not in self.numeric]
        self.categorical = [c for c in self.textual if len(set(present[c])) < len(present[c]) / 2]

    def header_rows(self) -> list[OddRow]:
        """Rows just below the header that have words where all others have values."""
        found: list[OddRow] = []
        for row in range(min(HEAD_ROWS, len(self.table) - 3)):
            cells = self.table.row(row)
            given = [c for c in self.numeric if not is_gap(cells[c])]
            words = [c for c in given if not is_value(cells[c]) and self._is_unique(row, c)]
            levels = [c for c in self.categorical if not is_gap(cells[c])]
            if len(words) < len(given) or not all(self._is_unique(row, c) for c in levels):
                break
            is_unit = any(_is_unit(cells[c]) for c in words) or any(
                LIKE_A_UNIT.fullmatch(cells[c]) for c in levels
            )
            repeats = sum(tidy(a) == tidy(b) for a, b in zip(cells, self.table.names, strict=True))
            evidence = 2 * len(words) + len(levels) + 2 * repeats + 3 * is_unit
            if evidence < (2 if words else 3):
                break
            # Rare answers may meet in one row, but they are neither questions nor all the same.
            texts = [cells[c] for c in levels]
            is_heading = len(set(texts)) < len(texts) or sum(t[-1] in "?？:" for t in texts) > 1
            certain = (evidence >= 4 and bool(words or is_unit or repeats)) or is_heading
            found = [replace(above, certain=above.certain or certain) for above in found]
            found.append(OddRow(row, "units or a second header", certain))
        return found

    def foot_rows(self, start: int) -> Iterator[OddRow]:
        """Rows at the end with a note, and no values."""
        for row in self.valueless_rows(start):
            cells = self.table.row(row)
            filled = [column for column, cell in enumerate(cells) if cell]
            if not filled or not all(self._is_unique(row, c, FOOT_ROWS) for c in filled):
                return
            misplaced = sum(
                column in self.numeric and not is_gap(cells[column]) for column in filled
            )
            is_prose, is_apart = self._is_prose(cells[filled[0]], filled[0]), self._is_apart(row)
            is_bare = len(filled) == 1 and len(cells) > 2
            if not (misplaced or is_prose or (is_apart and is_bare)):
                return
            if len(filled) > 1 and misplaced + is_prose < 2:  # a row of data with a slip
                return
            yield OddRow(row, "a note", misplaced + is_prose + is_apart + is_bare >= 2)

    def lone_rows(self) -> Iterator[OddRow]:
        """Rows anywhere with only a first cell, which looks like no other: headings and remarks."""
        is_lone = is_filled(self.table.cells[0]) & (len(self.table.names) > 2)
        for cells in self.table.cells[1:]:
            if is_lone.any():
                is_lone &= ~is_filled(cells)
        rows = np.flatnonzero(is_lone)
        if not 0 < len(rows) <= min(len(self.table) / 4, MOST_LONE_ROWS):
            return
        texts = self.table.take(rows).texts(0)
        usual = {_pattern(cell) for cell in set(self.sample[0]) - set(texts)}
        for row, text in zip(rows.tolist(), texts, strict=True):
            if len(usual) <= FEW_PATTERNS and _pattern(text) not in usual and not is_value(text):
                certain = self._is_prose(text, 0) or (0 in self.numeric and not is_gap(text))
                yield OddRow(row, "a heading or a note", certain)

    def valueless_rows(self, start: int) -> Iterator[int]:
        """From the last row upwards, as long as there is no number or date."""
        for row in range(len(self.table) - 1, max(start + 1, len(self.table) - 1 - FOOT_ROWS), -1):
            cells = self.table.row(row)
            if any(is_value(cells[column]) for column in self.numeric):
                return
            yield row

    def _is_prose(self, text: str, column: int) -> bool:
        """Whether it reads like a note, as the other cells of its column do not."""
        others = [cell for cell in self.sample[column] if cell and cell != text]
        usual_length = np.quantile([len(cell.encode()) for cell in others] or [0], 0.9)
        like_notes = sum(bool(LIKE_A_NOTE.match(cell)) for cell in others)
        # Beside nothing but a label, an ordinary row is as bare as a note, so ask for more.
        tolerated = len(others) / 4 if len(self.table.names) > 2 else 0
        stands_out = LIKE_A_NOTE.match(text) or len(text.encode()) > 3 * usual_length + 8
        return bool(stands_out) and like_notes <= tolerated

    def _is_unique(self, row: int, column: int, reach: int = HEAD_ROWS) -> bool:
        """Whether no row but its near neighbours has the same in this column."""
        cells = self.table.strings(column)
        same = np.flatnonzero(to_numpy(pc.equal(cells, cells[row])))
        return len(same) <= 2 and bool(np.abs(same - row).max() < reach)

    def _is_apart(self, row: int) -> bool:
        """Whether the table's only blank rows stand among its last, and above this one."""
        jumps = np.flatnonzero(np.diff(self.table.records) > 1)
        return bool(len(jumps)) and bool(
            max(len(self.table) - FOOT_ROWS, row - 10, 2) <= jumps[0] < row
        )
