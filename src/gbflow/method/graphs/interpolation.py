"""Interpolating values from the fitted rows to other rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.machine import in_order
from gbflow.method.graphs.index import CellIndex
from gbflow.progress import track

NEIGHBOURS = 12
RIDGE = 0.01  # of a coordinate's mean variance
USUAL_QUANTILE = 0.99
NARROWEST_FADE = 0.1  # of the usual distance, for rows that are evenly spaced
LEAST_TRUST = 1e-6  # keeps the classes in order, however far a row is
MOST_ISOLATED = 1.0  # beyond that a row is only unfamiliar
FARTHEST = 1e15  # its square still fits in single precision
BAND_ROWS = 2**13


class Carried(NamedTuple):
    values: list[Array]
    nearest: Array  # each query's nearest fitted row
    distance: Array  # to that row
    isolation: Array  # the log of how much sparser it is around the query than around those rows


@dataclass(frozen=True, eq=False)
class Interpolation:
    """Means of the nearest fitted rows, weighted by 1/d⁴, and exact at those rows themselves.

    Distance counts the coordinates and, as much again, the linear trend of the fitted values.
    So a few informative columns are not outweighed by many irrelevant ones.
    """

    centre: Array
    unit: float
    trend: Array  # (coordinates, values)
    index: CellIndex  # of the distinct fitted rows
    place: Array  # each fitted row's number in the index
    gaps: Array  # each distinct row's distance to the nearest other
    spacing: Array  # and the log of its typical distance to its neighbours

    @classmethod
    def fit(cls, points: Array, values: Array) -> Self:
        centre = points.mean(axis=0, dtype=float)
        unit = float(np.sqrt(points.var(axis=0, dtype=float).sum())) or 1.0
        scaled = (points - centre) / unit
        trend = _trend(scaled, values)
        distinct, place = _distinct(_embedded(scaled, trend))
        index = CellIndex.fit(distinct)
        squares = index.search(distinct, NEIGHBOURS + 1)[0][:, 1:]
        gaps = np.sqrt(squares[:, 0]) if len(distinct) > 1 else np.ones(1)
        return cls(centre, unit, trend, index, place, gaps, _spacing(squares))

    def __call__(self, queries: Array, *fitted: Array) -> Carried:
        """Each of the `fitted` arrays, which have an entry for each fitted row, at the queries."""
        merged = [self.merged(values) for values in fitted]
        carried = [np.empty((len(queries), *values.shape[1:])) for values in fitted]
        nearest = np.empty(len(queries), np.int32)
        distance, isolation = np.empty((2, len(queries)))

        def fill(rows: slice) -> None:
            places = _embedded((queries[rows] - self.centre) / self.unit, self.trend)
            squares, found = self.index.search(places, NEIGHBOURS)
            nearest[rows], distance[rows] = found[:, 0], np.sqrt(squares[:, 0])
            weights = self._weights(squares, found)
            isolation[rows] = self._isolation(squares, weights)
            for result, values in zip(carried, merged, strict=True):
                result[rows] = weights @ values

        bands = [slice(start, start + BAND_ROWS) for start in range(0, len(queries), BAND_ROWS)]
        list(in_order(fill, track(bands, "Labelling rows")))
        first_copies = self._merging.indices[self._merging.indptr[:-1]]
        return Carried(carried, first_copies[nearest], distance, isolation)

    def from_others(self, rows: Array, values: Array) -> Carried:
        """What some fitted rows would get if they were new."""
        places = self.place[rows]
        squares, found = self.index.search(self.index.points[places], NEIGHBOURS + 1)
        squares, found = squares[:, 1:], found[:, 1:]
        weights = self._weights(squares, found)
        merged, copies = self.merged(values), np.bincount(self.place)[places, None]
        of_copies = (copies * merged[places] - values[rows]) / np.maximum(copies - 1, 1)
        alone = copies[:, 0] == 1
        carried = np.where(alone[:, None], weights @ merged, of_copies)
        distance, isolation = np.sqrt(squares[:, 0]), self._isolation(squares, weights)
        return Carried([carried], rows, distance * alone, isolation * alone)

    def trust(self, distance: Array) -> Array:
        """1 as far as fitted rows usually are from each other, and fading beyond."""
        typical, usual = np.quantile(self.gaps, [0.5, USUAL_QUANTILE])
        fade = max(usual - typical, NARROWEST_FADE * usual, 1e-30)
        return np.maximum(1 / (1 + (np.maximum(distance - usual, 0) / fade) ** 2), LEAST_TRUST)

    def merged(self, values: Array) -> Array:
        """The mean value of each distinct row's copies."""
        return self._merging @ values

    @cached_property
    def _merging(self) -> Sparse:
        shares = 1 / np.bincount(self.place)[self.place]
        return sparse.csr_array((shares, (self.place, np.arange(len(shares)))))

    def _isolation(self, squares: Array, weights: Sparse) -> Array:
        """0 at a fitted row."""
        difference = _spacing(squares) - weights @ self.spacing
        return np.clip(difference, -MOST_ISOLATED, MOST_ISOLATED) * (squares[:, 0] > 0)

    def _weights(self, squares: Array, found: Array) -> Sparse:
        weights = np.where(squares[:, :1] > 0, 1 / np.maximum(squares, 1e-60) ** 2, squares == 0)
        weights /= weights.sum(axis=1, keepdims=True)
        starts = np.arange(len(found) + 1) * found.shape[1]
        shape = len(found), len(self.index.points)
        return sparse.csr_array((weights.ravel(), found.ravel(), starts), shape)


def _spacing(squares: Array) -> Array:
    return np.log(squares.mean(axis=1) + 1e-60) / 2


def _trend(scaled: Array, values: Array) -> Array:
    """Ridge regression of the values on centred points, scaled to a variance of 1 in all."""
    covariance = scaled.T @ scaled / len(scaled)
    ridge = RIDGE / len(covariance) * np.eye(len(covariance))
    slopes = np.linalg.solve(covariance + ridge, scaled.T @ (values - values.mean(axis=0)))
    if slopes.shape[1] > slopes.shape[0]:  # the same distances, in fewer dimensions
        slopes = np.linalg.qr(slopes.T).R.T
    return slopes / (np.sqrt(abs(np.sum(slopes * (covariance @ slopes)))) or 1)


def _embedded(scaled: Array, trend: Array) -> Array:
    scaled = np.clip(scaled, -FARTHEST, FARTHEST)
    return np.hstack([scaled, scaled @ trend], dtype=np.float32)


def _distinct(points: Array) -> tuple[Array, Array]:
    """The distinct rows, and each row's number among them."""
    whole_rows = points.view(np.dtype((np.void, points.strides[0]))).ravel()
    _, first, place = np.unique(whole_rows, return_index=True, return_inverse=True)
    return points[first], place
