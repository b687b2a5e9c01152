"""From typed columns to coordinates, in the same way for the fitted rows and for new ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.columns.column import Column, Kind
from gbflow.coordinates import categories, expression, numbers, table, text, vectors
from gbflow.coordinates.blocks import Block
from gbflow.coordinates.part import Part
from gbflow.coordinates.stored import from_tree, to_tree
from gbflow.coordinates.weighing import weighed
from gbflow.errors import InputError, suggest

METRICS = ("cosine", "euclidean")
IN_TABLE = {Kind.NUMBER: numbers.describe, Kind.CATEGORY: categories.describe}
BY_ITSELF = {
    Kind.VECTOR: vectors,
    Kind.EMBEDDING: vectors,
    Kind.TEXT: text,
    Kind.COUNTS: expression,
}


@dataclass(frozen=True, eq=False)
class Encoder:
    """A fitted encoding. `notes` says, by name, what became of each column."""

    parts: tuple[Part, ...]
    notes: dict[str, str]
    scaled: bool

    @classmethod
    def fit(cls, columns: Sequence[Column], metric: str | None = None, scale: str = "auto") -> Self:
        """Learn from the columns in use, of which there is at least one. No label is seen."""
        if metric is not None and metric not in METRICS:
            raise InputError(f"There is no metric {metric!r}. {suggest(metric, METRICS)}")
        by_name, scaled = _by_name(columns), scale != "none"
        tabular = [column for column in by_name.values() if column.kind in IN_TABLE]
        parts = _table_parts(tabular, None if _has_matrix(columns) else metric, scaled)
        notes = {column.name: IN_TABLE[column.kind](column.values) for column in tabular}
        for name, column in by_name.items():
            if name not in notes:
                encoding = BY_ITSELF[column.kind]
                parts.append(encoding.fit(column, metric, scaled))
                notes[name] = f"{encoding.describe(column.values)}, {parts[-1].description}"
        return cls(tuple(weighed(parts, by_name)), {name: notes[name] for name in by_name}, scaled)

    def transform(self, columns: Sequence[Column]) -> Array:
        """Coordinates for any rows. Columns are found by name, and further ones are ignored."""
        by_name = _by_name(columns)
        for name in self.notes:
            if name not in by_name:
                raise InputError(f"The fit had a column {name!r}. {suggest(name, by_name)}")
        rows = by_name[self.parts[0].names[0]].values.shape[0]
        width = sum(part.width for part in self.parts)
        points = np.empty((rows, width), np.float32 if self.scaled else float)
        start = 0
        for part in self.parts:
            stop = start + part.width
            for band, found in part.bands([by_name[name].values for name in part.names]):
                points[band, start:stop] = found
            start = stop
        return points

    @property
    def blocks(self) -> tuple[Block, ...]:
        """Which coordinates came from which columns, and of what kind the coordinates are."""
        blocks, start = [], 0
        for part in self.parts:
            for name, kind, width in part.layout:
                blocks.append(Block(name, Kind(kind), start, start + width))
                start += width
        return tuple(blocks)

    @property
    def summary(self) -> list[str]:
        """A sentence for each part, for the record of a run."""
        return [
            f"The attributes were {part.description}."
            if isinstance(part.steps[0], table.Stacked)
            else f"{part.names[0]}: {self.notes[part.names[0]]}."
            for part in self.parts
        ]

    def state(self) -> dict[str, Any]:
        """A tree of arrays and plain values, from which `from_state` restores the encoder."""
        return {"parts": to_tree(self.parts), "notes": dict(self.notes), "scaled": self.scaled}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        return cls(from_tree(state["parts"]), dict(state["notes"]), state["scaled"])


def coordinates_of(matrix: Any) -> Array:
    """The coordinates of a bare matrix, dense with NaN for gaps, or sparse."""
    columns = [Column("X", Kind.VECTOR, matrix)]
    return Encoder.fit(columns).transform(columns)


def _has_matrix(columns: Sequence[Column]) -> bool:
    return any(column.values.ndim == 2 for column in columns)


def _table_parts(columns: Sequence[Column], metric: str | None, scaled: bool) -> list[Part]:
    """One part; but with a `metric`, the numbers are a vector, apart from the categories."""
    groups = [[c for c in columns if c.kind is kind] for kind in IN_TABLE] if metric else [columns]
    return [table.fit(group, metric, scaled) for group in groups if group]


def _by_name(columns: Sequence[Column]) -> dict[str, Column]:
    """The columns, with sparse ones in the format whose rows can be taken."""
    return {
        column.name: replace(column, values=sparse.csr_array(column.values))
        if sparse.issparse(column.values)
        else column
        for column in columns
    }
