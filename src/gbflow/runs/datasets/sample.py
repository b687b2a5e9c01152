"""A sample of a table's rows that does not depend on how the table is split.

It holds the distinct rows with the lowest hashes, and the labelled rows. Such a row is among the
lowest of its own part too, so pooling the parts' samples gives the sample of the whole, exactly.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.columns.strings import Cells, as_text, name_key, to_numpy
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.files.limits import LIMITS
from gbflow.data.readers.options import DataOptions
from gbflow.errors import InputError, listing
from gbflow.runs.config.sizing import SAMPLE_ROWS
from gbflow.runs.datasets.row_hashes import BLANK, cell_hashes, row_hashes

# Wide rows and long texts count for more, so that a sample takes a few hundred megabytes at most.
CELLS_IN_A_ROW = 30  # a narrower row counts as this many
LONGEST_NUMBER = 24  # in characters; each further one counts as a cell
# For each text in the label column. It bounds a marker such as NA, which is on most rows.
MOST_WITH_ONE_LABEL = 20_000

FACTS = np.dtype(
    [(name, np.uint64) for name in ("hash", "label")]
    + [(name, np.int64) for name in ("cost", "copies", "part", "row", "line")]
)


@dataclass(frozen=True, eq=False)
class TableSample:
    table: Table
    facts: Array  # a record for each row (see FACTS); `row` counts within `part`, from 0
    seen: int  # how many rows it was drawn from

    @classmethod
    def of(cls, table: Table, options: DataOptions, seed: int, first_row: int = 0) -> Self:
        """All of a batch of rows, ready to be pooled."""
        ignored = {table.find(name, "ignored") for name in options.get("ignore", ())}
        # An index may start afresh in each part, so it is no part of a row's content.
        content = {
            name: cells
            for column, (name, cells) in enumerate(zip(table.names, table.cells, strict=True))
            if column not in ignored and name not in table.index
        }
        facts = np.zeros(len(table), FACTS)
        facts["hash"] = row_hashes(content, seed)
        facts["label"] = cell_hashes(table.cells[table.find(options["label"], "label")])
        facts["cost"] = np.maximum(sum(map(_cost, content.values())), CELLS_IN_A_ROW)
        facts["copies"], facts["line"] = 1, table.lines
        facts["row"] = first_row + np.arange(len(table))
        cells = [
            pa.repeat("", len(table)) if i in ignored else c for i, c in enumerate(table.cells)
        ]
        return cls(replace(table, cells=cells), facts, len(table))

    def with_copies(self) -> Self:
        """Each row as often as it occurred, or in that proportion if those are too many."""
        copies = self.facts["copies"]
        share = min(1, SAMPLE_ROWS * CELLS_IN_A_ROW / (copies @ self.facts["cost"]))
        repeats = np.maximum(1, np.rint(share * copies)).astype(int)
        rows = np.repeat(np.arange(len(copies)), repeats)
        return replace(self, table=self.table.take(rows), facts=self.facts[rows])

    def state(self) -> dict[str, Any]:
        table = self.table
        return {
            "facts": {name: np.ascontiguousarray(self.facts[name]) for name in FACTS.names or ()},
            "seen": self.seen,
            "cells": dict(zip(table.names, map(_packed, table.cells), strict=True)),
            "table": {"origin": table.origin, "named": table.named, "notes": table.notes},
            "index": list(table.index),
            "layout": vars(table.layout),
        }

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        facts = np.rec.fromarrays(list(state["facts"].values()), dtype=FACTS).view(np.ndarray)
        table = Table(
            names=list(state["cells"]),
            cells=[_unpacked(name, packed) for name, packed in state["cells"].items()],
            lines=facts["line"],
            records=facts["line"],
            index=tuple(state["index"]),
            layout=Layout(**state["layout"]),
            **state["table"],
        )
        return cls(table, facts, state["seen"])


def pooled(samples: Iterable[TableSample]) -> TableSample | None:
    """One sample of them all, in bounded memory. None if there are no rows."""
    held: list[TableSample] = []
    for sample in samples:
        held.append(_aligned(sample, held[0].table) if held else sample)
        if sum(s.facts["cost"].sum() for s in held[1:]) >= SAMPLE_ROWS * CELLS_IN_A_ROW:
            held = [_thinned(held)]
    return _thinned(held) if held else None


def _thinned(samples: Sequence[TableSample]) -> TableSample:
    facts = np.concatenate([sample.facts for sample in samples])
    order = np.argsort(facts["hash"], kind="stable")
    firsts = np.unique(facts["hash"][order], return_index=True)[1]
    rows, copies = order[firsts], np.add.reduceat(facts["copies"][order], firsts)
    facts = facts[rows]
    facts["copies"] = copies
    # The row that crosses the limit is kept. Otherwise a later, smaller row could take its place.
    kept = np.cumsum(facts["cost"]) - facts["cost"] < SAMPLE_ROWS * CELLS_IN_A_ROW
    kept[_labelled(facts["label"], samples[-1].table.origin)] = True
    rows, facts = rows[kept], facts[kept]
    columns = zip(*(sample.table.cells for sample in samples), strict=True)
    cells = [_taken(pieces, rows) for pieces in columns]
    table = replace(samples[0].table, cells=cells, lines=facts["line"], records=facts["line"])
    return TableSample(table, facts, sum(sample.seen for sample in samples))


def _labelled(labels: Array, origin: str) -> Array:
    """The first rows with each text in the label column."""
    filled = np.flatnonzero(labels != BLANK)
    filled = filled[np.argsort(labels[filled], kind="stable")]
    _, starts, counts = np.unique(labels[filled], return_index=True, return_counts=True)
    if len(starts) > 2 * LIMITS["classes"]:  # a class may have several spellings
        raise InputError(
            f"{origin}: the label column has over {len(starts) - 1:,} different values, too many "
            f"for classes (the limit is {LIMITS['classes']:,}). Check `label`."
        )
    return filled[np.arange(len(filled)) - np.repeat(starts, counts) < MOST_WITH_ONE_LABEL]


def _aligned(sample: TableSample, first: Table) -> TableSample:
    """The sample with its columns in the order of `first`."""
    table = sample.table
    if table.names == first.names:
        return sample
    own, wanted = ({name_key(name): name for name in t.names} for t in (table, first))
    if own.keys() != wanted.keys() or len(table.names) != len(first.names):
        odd = [
            repr(name) for key, name in (own | wanted).items() if (key in own) != (key in wanted)
        ]
        raise InputError(
            f"{table.origin} and {first.origin} differ in their columns: {listing(odd)}. "
            "Give every part the same columns, and a header if the others have one."
        )
    cells = [table.cells[table.names.index(own[key])] for key in wanted]
    return replace(sample, table=replace(table, names=first.names, cells=cells))


def _cost(cells: Cells | Column) -> Array | int:
    if isinstance(cells, Column):
        return int(cells.values.shape[1])
    if pa.types.is_string(cells.type) or pa.types.is_dictionary(cells.type):
        return np.maximum(to_numpy(pc.binary_length(as_text(cells))) - LONGEST_NUMBER, 1)
    return 1


def _taken(pieces: Sequence[Any], rows: Array) -> Cells | Column:
    """Some rows of the pieces of one column, which the parts may have stored as different types."""
    if isinstance(pieces[0], Column):
        shapes = {piece.values.shape[1] if isinstance(piece, Column) else 0 for piece in pieces}
        if len(shapes) > 1:
            raise InputError(f"The vectors in {pieces[0].name!r} need one length in all parts.")
        return replace(pieces[0], values=np.concatenate([p.values for p in pieces])[rows])
    types = {piece.type for piece in pieces}
    if len(types) > 1 and all(pa.types.is_integer(t) or pa.types.is_floating(t) for t in types):
        pieces = [piece.cast(pa.float64(), safe=False) for piece in pieces]
    elif len(types) > 1 or pa.types.is_dictionary(pieces[0].type):
        pieces = [as_text(piece) for piece in pieces]
    return pa.concat_arrays(pieces).take(rows)


def _packed(cells: Cells | Column) -> Array:
    """A matrix as it is; any other column as the bytes of an Arrow stream."""
    if isinstance(cells, Column):
        return np.asarray(cells.values)
    batch, sink = pa.record_batch([cells], ["cells"]), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as writer:
        writer.write_batch(batch)
    return np.frombuffer(sink.getvalue(), np.uint8)


def _unpacked(name: str, packed: Array) -> Cells | Column:
    if packed.ndim == 2:
        return Column(name, Kind.VECTOR, packed)
    return pa.ipc.open_stream(pa.py_buffer(packed)).read_next_batch().column(0)
