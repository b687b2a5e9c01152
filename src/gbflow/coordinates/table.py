"""The numbers and the categories of a table, which are encoded together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.columns.column import Column, Kind
from gbflow.coordinates import categories, embeddings, vectors
from gbflow.coordinates.categories import Indicators
from gbflow.coordinates.numbers import Evened, Weights
from gbflow.coordinates.part import (
    Chain,
    Layout,
    OnGrid,
    Part,
    Step,
    band_rows_for,
    sample_of,
    through,
)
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


@dataclass(frozen=True, eq=False)
class Apart(Step):
    """Takes the first `split` coordinates through some steps, and the rest through others."""

    split: int
    first: tuple[Step, ...]
    rest: tuple[Step, ...]

    def __call__(self, rows: Array) -> Array:
        first, rest = np.hsplit(rows, [self.split])
        return np.hstack([through(self.first, first), through(self.rest, rest)])


def fit(columns: Sequence[Column], metric: str | None, scaled: bool) -> Part:
    if scaled and any(column.kind is Kind.CATEGORY for column in columns):
        return _with_categories(columns)
    start, layout = _stacked(columns, gaps=False)
    if metric and all(column.kind is Kind.NUMBER for column in columns):
        chain, kind = embeddings.geometry(start, metric).then(OnGrid()), Kind.VECTOR
    else:
        chain, kind = vectors.geometry(start) if scaled else (vectors.unscaled(start), Kind.NUMBER)
    return chain.part(columns, kind, band_rows_for(start.rows), layout * (kind is Kind.NUMBER))


def _stacked(columns: Sequence[Column], gaps: bool) -> tuple[Chain, Layout]:
    indicators = tuple(
        Indicators.fit(column.values, gaps) if column.kind is Kind.CATEGORY else None
        for column in columns
    )
    layout = [
        (column.name, column.kind.value, len(step.levels) if step else 1)
        for column, step in zip(columns, indicators, strict=True)
    ]
    return Chain(sample_of(columns)).then(Stacked(indicators)), layout


def _with_categories(columns: Sequence[Column]) -> Part:
    """Numbers first. Each sort is narrowed by itself, so that levels never crowd out numbers."""
    columns = sorted(columns, key=lambda column: column.kind is Kind.CATEGORY)
    start, layout = _stacked(columns, gaps=True)
    split = sum(column.kind is Kind.NUMBER for column in columns)
    numbers, levels = (Chain(rows) for rows in np.hsplit(start.rows, [split]))
    if split:
        numbers = vectors.in_ranges(numbers)
        numbers = narrowed(numbers.then(Evened.fit(numbers.rows)))
    widths = [width for _, _, width in layout[split:]]
    weights = categories.weights(levels.rows, widths, numbers.rows)
    levels = narrowed(levels.then(Weights(weights), "an indicator for each level of a category"))
    chain = start.then(Apart(split, numbers.steps, levels.steps)).then(OnGrid())
    sorts = [(numbers, layout[:split]), (levels, layout[split:])]
    phrase = f"{numbers.description or 'encoded'}, with {levels.description}"
    layout = [block for made, blocks in sorts for block in _after(made, blocks)]
    return chain.saying(phrase).part(columns, Kind.NUMBER, band_rows_for(start.rows), layout)


def _after(chain: Chain, layout: Layout) -> Layout:
    """The blocks as they were, or one for all if the chain has narrowed them."""
    width = chain.rows.shape[1]
    if width == sum(size for _, _, size in layout):
        return layout
    return [(", ".join(name for name, _, _ in layout), layout[0][1], width)]
