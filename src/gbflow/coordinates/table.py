"""The numbers and the categories of a table, which are encoded together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.columns.column import Column, Kind
from gbflow.coordinates import embeddings, vectors
from gbflow.coordinates.categories import Indicators
from gbflow.coordinates.part import Chain, OnGrid, Part, Step, band_rows_for, sample_of
from gbflow.coordinates.projection import narrowed


@dataclass(frozen=True, eq=False)
class Stacked(Step):
    """Sets columns side by side: a number as it is, a category as its indicators."""

    indicators: tuple[Indicators | None, ...]

    def __call__(self, rows: list[Any]) -> Array:
        lines = [
            values[None] if step is None else step(values).T
            for step, values in zip(self.indicators, rows, strict=True)
        ]
        return np.concatenate(lines, dtype=float).T


def fit(columns: Sequence[Column], metric: str | None, scaled: bool) -> Part:
    indicators = tuple(
        Indicators.fit(column.values) if column.kind is Kind.CATEGORY else None
        for column in columns
    )
    start = Chain(sample_of(columns)).then(Stacked(indicators))
    if metric and not any(indicators):
        chain, kind = embeddings.geometry(start, metric).then(OnGrid()), Kind.VECTOR
    elif not scaled:
        chain, kind = vectors.unscaled(start), Kind.NUMBER
    elif any(indicators):
        chain = narrowed(vectors.in_ranges(start)).then(OnGrid())
        kind = Kind.NUMBER if chain.rows.shape == start.rows.shape else Kind.VECTOR
    else:
        chain, kind = vectors.geometry(start)
    layout = [
        (column.name, column.kind.value, len(step.levels) if step else 1)
        for column, step in zip(columns, indicators, strict=True)
    ]
    return chain.part(columns, kind, band_rows_for(start.rows), layout * (kind is Kind.NUMBER))
