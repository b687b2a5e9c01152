"""Reducing a wide matrix to its principal components, and recognising a matrix of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.part import Chain, Step
from gbflow.data.coordinates.twins import distinct_rows

WIDE_FROM = 101  # columns
COMPONENTS = 64
MOST_FOR_COVARIANCE = 1000  # columns; beyond that an iterative solver is quicker

# Given components are told from measurements by these bounds.
LEAST_COMPONENTS = 8  # fewer columns may fall in order of variance by chance
LEAST_DECLINE = 1.5  # of the spread, from the first to the last; standardized columns have none
STEEPEST_STEP = 10  # a greater fall from one spread to the next is a change of units
STANDARD_ERRORS = 5  # what sampling may do to a mean, a spread or a correlation
COLUMNS_COMPARED = 50


@dataclass(frozen=True, eq=False)
class Projection(Step):
    directions: Array  # columns × components
    offset: Array

    @classmethod
    def fit(cls, sample: Any, components: int) -> Self:
        """At most that many components: fewer if the sample has fewer rows or columns."""
        from sklearn.decomposition import PCA

        rows, columns = sample.shape
        if _is_constant(sample):
            return cls(np.zeros((columns, 1)), np.zeros(1))
        solver = "covariance_eigh" if columns <= MOST_FOR_COVARIANCE else "arpack"
        count = min(components, rows - 1, columns)
        found = PCA(count, svd_solver=solver, random_state=0).fit(sample)
        directions = np.ascontiguousarray(found.components_.T)
        return cls(directions, found.mean_ @ directions)

    @classmethod
    def randomized(cls, sample: Any, components: int, iterations: int) -> Self:
        """By randomized SVD, for a sample with tens of thousands of columns."""
        from sklearn.utils.extmath import randomized_svd

        if _is_constant(sample):
            return cls.fit(sample, components)
        sample = sample.astype(np.float32)
        count = min(components, *sample.shape)
        directions = randomized_svd(sample, count, n_iter=iterations, random_state=0)[2].T.copy()
        return cls(directions, sample.mean(axis=0, dtype=float) @ directions)

    def __call__(self, rows: Any) -> Array:
        return rows @ self.directions - self.offset


@dataclass(frozen=True, eq=False)
class CoarseProjection(Step):
    """A `Projection` in a byte an entry, which is far finer than a text's own noise.

    Terms that occur in the same texts point the same way, and each such way is kept once. So a
    saved model's size follows its texts, and not their thousands of terms.
    """

    ways: Array
    way_of: Array  # like the next, for each column
    lengths: Array
    offset: Array

    @classmethod
    def of(cls, exact: Projection) -> Self:
        lengths = abs(exact.directions).max(axis=1) / 127 + 1e-30
        rounded = np.rint(exact.directions / lengths[:, None]).astype(np.int8)
        way_of = distinct_rows(rounded)
        ways = rounded[np.unique(way_of, return_index=True)[1]]
        return cls(ways, way_of.astype(np.int32), lengths.astype(np.float32), exact.offset)

    def __call__(self, rows: Any) -> Array:
        return rows @ self._directions - self.offset

    @cached_property
    def _directions(self) -> Array:
        return self.ways[self.way_of] * self.lengths[:, None]


def _is_constant(sample: Any) -> bool:
    return not sample.shape[1] or not (sample.max(axis=0) != sample.min(axis=0)).sum()


def is_wide(matrix: Any) -> bool:
    return bool(matrix.shape[1] >= WIDE_FROM)


def reduced(chain: Chain) -> Chain:
    """The chain, with a projection at its end if its rows are wide."""
    if not is_wide(chain.rows) or chain.rows.shape[0] <= COMPONENTS:
        return chain
    phrase = f"cut to {COMPONENTS} principal components"
    return chain.then(Projection.fit(chain.rows, COMPONENTS), phrase)


def are_principal_components(sample: Array) -> bool:
    """Centred, uncorrelated, and in order of variance: then the scales carry information."""
    spreads = sample.std(axis=0)
    if len(spreads) < LEAST_COMPONENTS or not (spreads > 0).all():
        return False
    chance = STANDARD_ERRORS / np.sqrt(len(sample))
    correlations = np.corrcoef(sample[:, :COLUMNS_COMPARED], rowvar=False)
    return bool(
        spreads[0] >= LEAST_DECLINE * spreads[-1]
        and (np.abs(sample.mean(axis=0)) < chance * spreads).all()
        and (spreads[1:] < (1 + chance) * spreads[:-1]).all()
        and (spreads[1:] > spreads[:-1] / STEEPEST_STEP).all()
        and np.abs(correlations[np.triu_indices_from(correlations, 1)]).mean() < chance / 2
    )
