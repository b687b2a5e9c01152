"""From typed columns to coordinates, in the same way for the fitted rows and for new ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import categories, expression, numbers, table, text, vectors
from gbflow.data.coordinates.blocks import Block
from gbflow.data.coordinates.grouping import fitted_parts
from gbflow.data.coordinates.part import Part
from gbflow.data.coordinates.weighing import weighted
from gbflow.errors import InputError, suggest

METRICS = ("cosine", "euclidean")
DESCRIPTIONS = {
    Kind.NUMBER: numbers.describe,
    Kind.CATEGORY: categories.describe,
    Kind.TEXT: text.describe,
    Kind.VECTOR: vectors.describe,
    Kind.EMBEDDING: vectors.describe,
    Kind.COUNTS: expression.describe,
}


@dataclass(frozen=True, eq=False)
class Encoder:
    """A fitted encoding. `notes` says, by name, what became of each column."""

    parts: tuple[Part, ...]
    notes: dict[str, str]
    scaled: bool

    @classmethod
    def fit(
        cls,
        columns: Sequence[Column],
        metric: str | None = None,
        scale: str = "auto",
        texts: text.Options | None = None,
    ) -> Self:
        """Learn from the columns in use, of which there is at least one. No label is seen."""
        if metric is not None and metric not in METRICS:
            raise InputError(f"There is no metric {metric!r}. {suggest(metric, METRICS)}")
        texts = texts or text.Options()
        if texts.sentences and not any(column.kind is Kind.TEXT for column in columns):
            raise InputError(
                "An encoder reads free text, and no column is. Leave it out, or name the column "
                "with --text (in Python, text=[...])."
            )
        by_name, scaled = _by_name(columns), scale != "none"
        parts = weighted(list(fitted_parts(list(by_name.values()), metric, scaled, texts)), by_name)
        notes = {name: DESCRIPTIONS[c.kind](c.values) for name, c in by_name.items()}
        for part in parts:
            if not _is_table(part):
                notes |= {name: f"{notes[name]}, {part.description}" for name in part.names}
        return cls(tuple(parts), notes, scaled)

    def using(self, name: str | None) -> Self:
        """With its sentence encoder looked for under this name, if there is one."""
        return self if name is None else replace(self, parts=text.using(self.parts, name))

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
            if _is_table(part)
            else f"{part.names[0]}: {self.notes[part.names[0]]}."
            for part in self.parts
        ]


def coordinates_of(matrix: Any) -> Array:
    """The coordinates of a bare matrix, dense with NaN for gaps, or sparse."""
    columns = [Column("X", Kind.VECTOR, matrix)]
    return Encoder.fit(columns).transform(columns)


def _is_table(part: Part) -> bool:
    return isinstance(part.steps[0], table.Stacked)


def _by_name(columns: Sequence[Column]) -> dict[str, Column]:
    """The columns, with sparse ones in the format whose rows can be taken."""
    return {
        column.name: replace(column, values=sparse.csr_array(column.values))
        if sparse.issparse(column.values)
        else column
        for column in columns
    }
