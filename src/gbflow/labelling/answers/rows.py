"""The user's rows as they were typed: to show them, and to know them again."""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, reduce
from itertools import pairwise
from pathlib import Path
from zlib import crc32

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.columns.names import ADDED
from gbflow.data.columns.strings import Cells, as_text, to_numpy
from gbflow.data.columns.table import Table, numbered
from gbflow.data.dataset import Dataset
from gbflow.data.readers.tables.features import with_features
from gbflow.labelling.answers.answer import Answer

GIST, GIST_COLUMNS = 160, 20  # characters, and more columns than they can hold
BESIDE = 2  # rows on each side; with one, a table of few values often fits by chance
READABLE = (Kind.NUMBER, Kind.CATEGORY, Kind.TEXT)
MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, so that multiplying by it loses nothing
LONG_FRACTION = re.compile(r"-?\d{1,4}\.\d{7,}(e-\d+)?")


class Rows:
    """A network may have nodes beyond the table's rows, and a built-in data set has no table."""

    def __init__(self, data: Dataset, table: Table | None, features: Path | None = None) -> None:
        self.table = table = table or numbered(data.origin, [], [], 0)
        self.size, self.ids, self.id_of = len(data.codes), data.ids, data.id_of
        self.label = "" if data.label_column is None else table.names[data.label_column]
        self.id_column = None if data.id_column is None else table.names[data.id_column]
        self.is_network = data.adjacency is not None
        fields = data.preparation.schema.fields if data.preparation else ()
        vectors = {field.name for field in fields if field.kind not in READABLE}
        vectors |= {cells.name for cells in table.cells if isinstance(cells, Column)}
        hidden = vectors | {n for n, why in data.column_notes.items() if why == "the label"}
        hidden -= {self.label}  # the marks that it gathers are labels, and say nothing of the row
        self.names = [n for n in table.names if n not in hidden and not n.startswith(ADDED)]
        self.described = [name for name in self.names if name not in (self.label, self.id_column)]
        self._vectors, self._features = sorted(vectors), features
        self._texts = {field.name for field in fields if field.kind == Kind.TEXT}
        self._read: dict[int, dict[str, str]] = {}

    @cached_property
    def has_lasting_ids(self) -> bool:
        """Ids that run 1, 2, 3 may be filled in afresh after a sort, unless edges refer to them."""
        if not self.ids or len(set(self.ids)) < self.size:
            return False
        digits = (int(re.sub(r"\D", "", name)[-18:] or -1) for name in self.ids)
        return self.is_network or any(second != first + 1 for first, second in pairwise(digits))

    @cached_property
    def identifying(self) -> list[str]:
        """The columns by which a row is known. Vectors are among them if the ids will not do."""
        vectors = [] if self.has_lasting_ids else self._vectors
        return [name for name in self.names if name != self.label] + vectors

    def column(self, name: str) -> Cells:
        """The marks of all the rows in one column."""
        if name in self._vectors:
            return pa.array([self._digest(name, row) for row in range(self.size)])
        beyond = [self.cells(row)[name] for row in range(len(self.table), self.size)]
        cells = self.table.strings(self.table.names.index(name))
        return pa.concat_arrays([cells, pa.array(beyond, pa.string())])

    def marks(self, row: int) -> dict[str, str]:
        cells = self.cells(row)
        return {n: cells[n] if n in cells else self._digest(n, row) for n in self.identifying}

    def fingerprints(self, columns: list[str]) -> Array:
        """A number for each row, which follows it through a sort."""
        marks = np.zeros(self.size, np.uint64)
        for name in columns:
            cells = self.column(name).cast(pa.binary()).dictionary_encode()
            hashes = np.fromiter(map(crc32, cells.dictionary.to_pylist()), np.uint64)
            marks = marks * MIXER + hashes[to_numpy(cells.indices)]
        # Rows that are alike are told apart by their order.
        ordered = np.sort(marks := marks * MIXER)
        repeated = pa.array(ordered[1:][np.diff(ordered) == 0])
        alike = np.flatnonzero(to_numpy(pc.is_in(marks, repeated)))
        order = alike[np.argsort(marks[alike], kind="stable")]
        earlier = np.arange(len(order)) - np.searchsorted(marks[order], marks[order])
        marks[order] += earlier.astype(np.uint64)
        return marks

    def beside(self, row: int) -> str:
        """While this stays the same, the row is in its place, whatever became of its cells."""
        self.read_ahead([row])
        others = [self.marks(other) for other in self._around(row) if other != row]
        return _key(json.dumps(others).encode())

    def cells(self, row: int) -> dict[str, str]:
        if row >= len(self.table):
            known = {self.id_column: self.id_of(row)} if self.id_column else {}
            return dict.fromkeys(self.names, "") | known
        if row not in self._read:
            self.read_ahead([row])
        return dict(self._read[row])

    def read_ahead(self, rows: Iterable[int]) -> None:
        """Read these rows and those beside them at once, which is far faster than one by one."""
        near = {other for row in rows for other in self._around(row)}
        unread = [row for row in near if row < len(self.table) and row not in self._read]
        self._read |= dict(zip(unread, self._take(unread, self.names), strict=True))

    def content(self, row: int) -> dict[str, str]:
        """The cells to show, which are all but the label and the id."""
        cells = self.cells(row)
        return {name: rounded(cells[name]) for name in self.described}

    def gists(self, rows: Iterable[int]) -> dict[int, str]:
        """Each row's content in one line."""
        found = dict.fromkeys(rows, "")
        inside = [row for row in found if row < len(self.table)]
        names = sorted(self.described, key=lambda name: name not in self._texts)[:GIST_COLUMNS]
        return found | dict(zip(inside, map(_gist, self._take(inside, names)), strict=True))

    def containing(self, text: str) -> Array:
        """The rows that have each of the words in some cell, in any case."""
        columns = [self.column(name) for name in self.names if name != self.label]
        found = np.full(self.size, bool(text.split()))
        for word in text.split():
            hits = (pc.match_substring(cells, word, ignore_case=True) for cells in columns)
            found &= reduce(np.logical_or, map(to_numpy, hits), np.zeros(self.size, bool))
        return np.flatnonzero(found)

    def number(self, row: int) -> int:
        """The row's number in a spreadsheet; 0 for a node that only the edges name."""
        return int(self.table.records[row]) if row < len(self.table) else 0

    def at_number(self, number: int) -> int | None:
        row = int(np.searchsorted(self.table.records, number))
        return row if self.number(row) == number else None

    def title(self, row: int) -> str:
        if not self.number(row) or self.table.representation:  # cells go by their names
            return f"Id {self.id_of(row)}"
        return f"Row {self.number(row)}" + (f" (id {self.ids[row]})" if self.ids else "")

    def identified(self, row: int, question: Answer, recorded: int) -> Answer:
        """The question with all that marks its row. `recorded` makes its key a new one."""
        marks = self.marks(row)
        return replace(
            question,
            id=self.id_of(row),
            column=self.label,
            row=self.number(row),
            key=_key(json.dumps([row, marks, self.label, question.asked, recorded]).encode()),
            rows=self.size,
            beside=self.beside(row),
            cells=marks,
        )

    def _around(self, row: int) -> range:
        return range(max(row - BESIDE, 0), min(row + BESIDE + 1, self.size))

    def _take(self, rows: list[int], names: list[str]) -> list[dict[str, str]]:
        if not rows:
            return []
        places, cells = pa.array(rows), dict(zip(self.table.names, self.table.cells, strict=True))
        columns: dict[str, Cells] = {name: cells[name] for name in names}
        texts = {name: as_text(column.take(places)).to_pylist() for name, column in columns.items()}
        return [{name: texts[name][index] for name in names} for index in range(len(rows))]

    @cached_property
    def _whole(self) -> Table:
        return with_features(self.table, self._features) if self._features else self.table

    def _digest(self, name: str, row: int) -> str:
        if row >= len(self.table):
            return ""
        cells = self._whole.cells[self._whole.names.index(name)]
        if not isinstance(cells, Column):
            return _key(str(cells[row].as_py()).encode())
        values = cells.values[[row]]
        return _key(np.float32(values.toarray() if sparse.issparse(values) else values).tobytes())


def rounded(cell: str) -> str:
    return f"{float(cell):.6g}" if LONG_FRACTION.fullmatch(cell) else cell


def _gist(cells: dict[str, str]) -> str:
    """Prose and a lone cell speak for themselves, and any other cell gets its column's name."""
    filled = {name: " ".join(cell[: 2 * GIST].split()) for name, cell in cells.items() if cell}
    text = " · ".join(
        cell if cell.count(" ") > 2 or len(cells) == 1 else f"{name}: {rounded(cell)}"
        for name, cell in filled.items()
    )
    return text if len(text) <= GIST else text[: GIST - 1] + "…"


def _key(content: bytes) -> str:
    """It starts with a letter, so that no spreadsheet takes it for a number."""
    return "q" + hashlib.sha256(content).hexdigest()[:12]
