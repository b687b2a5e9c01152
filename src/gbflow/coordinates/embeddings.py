"""Vectors whose dimensions share one unit, so that none may be scaled by itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.coordinates.numbers import Filled
from gbflow.coordinates.part import Chain, Step, dense
from gbflow.coordinates.projection import Projection, are_principal_components
from gbflow.coordinates.scaling import unit_rows

DIMENSIONS = 128  # with fewer, dozens of classes no longer fit; more gain nothing
DIRECTIONAL_FROM = 64  # dimensions; in fewer, a vector's length is too much to throw away
PASSES = 7
# A bare matrix is an embedding if this share of its columns have both signs and a like spread.
TYPICAL_SHARE = 0.9
LIKE_SPREAD = 2  # the factor from the median spread


@dataclass(frozen=True)
class UnitRows(Step):
    def __call__(self, rows: Any) -> Any:
        return unit_rows(rows)


@dataclass(frozen=True, eq=False)
class Centred(Step):
    """Moves the centre to zero, and multiplies all coordinates by one factor."""

    centre: Array
    factor: float

    def __call__(self, rows: Any) -> Array:
        return (dense(rows) - self.centre) * self.factor


def centred(sample: Array, spread: float = 1) -> Centred:
    """The step after which the rows' root mean squared length is `spread`."""
    return Centred(sample.mean(axis=0), spread / float(np.sqrt(sample.var(axis=0).sum()) or 1))


def looks_like_one(sample: Array) -> bool:
    if sample.shape[1] < DIRECTIONAL_FROM:
        return False
    spreads = sample.std(axis=0)
    usual = np.median(spreads)
    alike = (spreads < LIKE_SPREAD * usual) & (spreads > usual / LIKE_SPREAD)
    signed = (sample.min(axis=0) < 0) & (sample.max(axis=0) > 0)
    return bool((alike & signed).mean() >= TYPICAL_SHARE)


def geometry(chain: Chain, metric: str | None) -> Chain:
    """With no `metric`, the cosine, except for components and for few dimensions."""
    if not sparse.issparse(chain.rows):
        chain = chain.then(Filled.fit(chain.rows))
    width = chain.rows.shape[1]
    if metric is None:
        components = not sparse.issparse(chain.rows) and are_principal_components(chain.rows)
        metric = "euclidean" if components or width < DIRECTIONAL_FROM else "cosine"
    if metric == "cosine":
        chain = chain.then(UnitRows(), "compared by direction (metric: cosine)")
    else:
        chain = chain.saying("kept in proportion (metric: euclidean)")
    if width > DIMENSIONS:
        step = Projection.roughly(chain.rows, DIMENSIONS, PASSES)
        chain = chain.then(step, f"cut to {step.directions.shape[1]} principal components")
        chain = chain.then(UnitRows()) if metric == "cosine" else chain
    return chain.then(centred(dense(chain.rows)))
