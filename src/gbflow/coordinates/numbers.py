"""Numbers, scaled so that no column's units matter."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.coordinates.part import Step, dense

TAIL = 0.01  # the share of values at each end that may lie outside a column's range
INDICATOR_WEIGHT = 0.5  # its values all lie at the ends of its range, so it would dominate
OUTLIER_BEND = 4  # beyond a quarter of the range outside it, distances grow logarithmically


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
    """Maps each column's range to [0, weight]. Outliers keep their order, but are drawn in."""

    low: Array
    span: Array
    weights: Array

    @classmethod
    def fit(cls, sample: Array, in_proportion: bool = False) -> Self:
        least, low, high, most = _quantiles(sample, [0, TAIL, 1 - TAIL, 1])
        two_valued = ~((sample > least) & (sample < most)).any(axis=0)
        flat = high <= low
        low = np.where(flat, least, low)
        span = np.where(flat, most, high) - low
        if in_proportion:
            span = np.full(len(span), span.max())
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


def describe(values: Array) -> str:
    gaps = int(np.isnan(values).sum())
    return "numbers" + (f"; {gaps:,} missing, filled with the median" if gaps else "")


def _quantiles(sample: Array, shares: list[float]) -> Array:
    """Of each column's values that are present; zeros for a column that has none."""
    gaps = np.isnan(sample)
    if not gaps.any():
        return np.quantile(sample, shares, axis=0)
    return np.nanquantile(np.where(gaps.all(axis=0), 0, sample), shares, axis=0)
