"""Numbers, scaled so that no column's units matter."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.part import Chain, Step, dense

TAIL = 0.01  # the share of values at each end that may lie outside a column's range
INDICATOR_WEIGHT = 0.5  # its values all lie at the ends of its range, so it would dominate
OUTLIER_BEND = 4  # beyond a quarter of the range outside it, distances grow logarithmically
LEAST_SKEW = 1  # the usual bound for "highly skewed"
KNOTS = 64  # ranks are interpolated between this many values


@dataclass(frozen=True, eq=False)
class Filled(Step):
    """Puts each column's median in its gaps."""

    medians: Array

    @classmethod
    def fit(cls, sample: Any) -> Self:
        return cls(_quantiles(dense(sample), [0.5])[0])

    def __call__(self, rows: Any) -> Array:
        values = dense(rows)
        gaps = np.isnan(values)
        return np.where(gaps, self.medians, values) if gaps.any() else values


@dataclass(frozen=True, eq=False)
class Ranges(Step):
    """Maps each column's range to [0, weight]. Outliers keep their order, but are compressed."""

    low: Array
    span: Array
    weights: Array

    @classmethod
    def fit(cls, sample: Array) -> Self:
        least, low, high, most = _quantiles(sample, [0, TAIL, 1 - TAIL, 1])
        two_valued = ~((sample > least) & (sample < most)).any(axis=0)
        flat = two_valued | (high <= low)
        low = np.where(flat, least, low)
        span = np.where(flat, most, high) - low
        return cls(low, np.where(span > 0, span, np.inf), np.where(two_valued, INDICATOR_WEIGHT, 1))

    def __call__(self, rows: Array) -> Array:
        scaled = np.subtract(rows, self.low, order="C")
        scaled /= self.span
        cells = scaled.reshape(-1)
        outside = np.flatnonzero((cells < 0) | (cells > 1))
        edge = np.clip(cells[outside], 0, 1)
        cells[outside] = edge + np.arcsinh(OUTLIER_BEND * (cells[outside] - edge)) / OUTLIER_BEND
        scaled *= self.weights
        return scaled


@dataclass(frozen=True, eq=False)
class Evened(Step):
    """Moves the values of skewed columns halfway to their ranks.

    In a range that a few large values set, all others would look alike beside a category.
    """

    columns: Array
    knots: tuple[Array, ...]  # for each of those columns, some values and their ranks

    @classmethod
    def fit(cls, sample: Array) -> Self:
        centred = sample - sample.mean(axis=0)
        skewed = np.abs((centred**3).mean(axis=0)) > LEAST_SKEW * centred.std(axis=0) ** 3
        knots = {column: _ranks(sample[:, column]) for column in np.flatnonzero(skewed)}
        knots = {column: found for column, found in knots.items() if found.shape[1] > 2}
        return cls(np.array(list(knots), dtype=int), tuple(knots.values()))

    def __call__(self, rows: Array) -> Array:
        evened = rows.copy()
        for column, knots in zip(self.columns, self.knots, strict=True):
            evened[:, column] = (rows[:, column] + np.interp(rows[:, column], *knots)) / 2
        return evened


def range_scaled(chain: Chain) -> Chain:
    sample = dense(chain.rows)
    return chain.then(Filled.fit(sample)).then(Ranges.fit(sample), "scaled to each column's range")


def describe(values: Array) -> str:
    gaps = int(np.isnan(values).sum())
    return "numbers" + (f"; {gaps:,} missing, filled with the median" if gaps else "")


def _ranks(values: Array) -> Array:
    """Two rows: some of the distinct values, and their middle ranks from 0 to 1."""
    distinct, counts = np.unique(values, return_counts=True)
    ranks = np.cumsum(counts) - (counts + counts[0]) / 2
    some = np.unique(np.linspace(0, len(distinct) - 1, KNOTS).round().astype(int))
    return np.array([distinct, ranks / (ranks[-1] or 1)])[:, some]


def _quantiles(sample: Array, shares: list[float]) -> Array:
    """Of each column's values that are present; zeros for a column that has none."""
    gaps = np.isnan(sample)
    if not gaps.any():
        return np.quantile(sample, shares, axis=0)
    return np.nanquantile(np.where(gaps.all(axis=0), 0, sample), shares, axis=0)
