"""Vectors whose dimensions share one unit, so that none may be scaled by itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.data.coordinates.numbers import Filled
from gbflow.data.coordinates.part import Chain, Step, dense
from gbflow.data.coordinates.projection import (
    Projection,
    are_principal_components,
    is_wide,
    reduced,
)
from gbflow.data.coordinates.scaling import unit_rows

DIMENSIONS = 128  # with fewer, dozens of classes no longer fit; more gain nothing
DIRECTIONAL_FROM = 64  # dimensions; in fewer, a vector's length is too much to throw away
SVD_ITERATIONS = 7  # more no longer change a result
NOISE_SHRINKAGE = 0.5  # what the last component loses; more gains little on cells, and harms images
# A wide matrix is an embedding if most of its columns have both signs, and all a like size.
SIGNED_SHARE = 0.75
LIKE_SPREAD = 4  # times the median spread; a column in another unit is mostly far beyond
LARGEST_MEAN = 20  # times the median spread, likewise


@dataclass(frozen=True)
class UnitRows(Step):
    def __call__(self, rows: Any) -> Any:
        return unit_rows(rows)


@dataclass(frozen=True, eq=False)
class Centred(Step):
    """Moves the centre to zero, and multiplies the coordinates by a factor, or each by its own."""

    centre: Array
    factor: Array | float

    def __call__(self, rows: Any) -> Array:
        return (dense(rows) - self.centre) * self.factor


def centred(sample: Array, spread: float = 1) -> Centred:
    """The step after which the rows' root mean squared length is `spread`."""
    return Centred(sample.mean(axis=0), spread / float(np.sqrt(sample.var(axis=0).sum()) or 1))


def as_components(chain: Chain) -> Chain:
    """Keeps the components' relative scales, but shrinks the weakest, which are mostly noise."""
    variances = chain.rows.var(axis=0)
    factors = 1 - NOISE_SHRINKAGE * variances.min() / np.where(variances > 0, variances, np.inf)
    whole = centred(chain.rows * factors)
    return chain.then(Centred(chain.rows.mean(axis=0), factors * whole.factor))


def looks_like_embedding(sample: Array) -> bool:
    """Strict, since in a table of measurements one column's unit could decide every direction."""
    if not is_wide(sample) or np.isnan(sample).any():
        return False
    spreads = sample.std(axis=0)
    usual = np.median(spreads)
    alike = (spreads < LIKE_SPREAD * usual) & (spreads > usual / LIKE_SPREAD)
    near_zero = np.abs(sample.mean(axis=0)) < LARGEST_MEAN * usual
    signed = (sample.min(axis=0) < 0) & (sample.max(axis=0) > 0)
    return bool(((alike | (spreads == 0)) & near_zero).all() and signed.mean() >= SIGNED_SHARE)


def geometry(chain: Chain, metric: str | None) -> Chain:
    """With no `metric`, the cosine, except for components and for few dimensions."""
    if not sparse.issparse(chain.rows):
        chain = chain.then(Filled.fit(chain.rows))
    width = chain.rows.shape[1]
    if metric is None:
        if not sparse.issparse(chain.rows) and are_principal_components(chain.rows):
            phrase = "kept in proportion, as they are principal components"
            return as_components(reduced(chain.described(phrase)))
        metric = "euclidean" if width < DIRECTIONAL_FROM else "cosine"
    if metric == "cosine":
        chain = chain.then(UnitRows(), "compared by direction (metric: cosine)")
    else:
        chain = chain.described("kept in proportion (metric: euclidean)")
    if width > DIMENSIONS:
        step = Projection.randomized(chain.rows, DIMENSIONS, SVD_ITERATIONS)
        chain = chain.then(step, f"cut to {step.directions.shape[1]} principal components")
        chain = chain.then(UnitRows()) if metric == "cosine" else chain
    return chain.then(centred(dense(chain.rows)))
