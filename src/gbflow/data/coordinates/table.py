"""The numbers and the categories of a table, which are encoded together."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import mixed, vectors
from gbflow.data.coordinates.categories import Indicators
from gbflow.data.coordinates.part import Chain, Part, Step, band_rows_for, sample_of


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
        Indicators.fit(column.values, gaps=scaled) if column.kind is Kind.CATEGORY else None
        for column in columns
    )
    widths = [len(step.levels) if step else 1 for step in indicators]
    start = Chain(sample_of(columns)).then(Stacked(indicators))
    if any(indicators) and scaled:
        ends = zip(indicators, pairwise(accumulate(widths, initial=0)), strict=True)
        categories = [slice(*end) for step, end in ends if step]
        chain, kind = mixed.geometry(start, categories), Kind.NUMBER
    else:
        chain, kind = vectors.geometry(start, None if any(indicators) else metric, scaled)
    layout = [(c.name, c.kind.value, width) for c, width in zip(columns, widths, strict=True)]
    kept_apart = kind is Kind.NUMBER and chain.rows.shape == start.rows.shape
    return chain.part(columns, kind, band_rows_for(start.rows), layout if kept_apart else ())
