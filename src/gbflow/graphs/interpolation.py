"""Carrying values from fitted rows over to other rows."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.graphs.index import CellIndex
from gbflow.progress import track

NEIGHBOURS = 8
RIDGE = 0.01  # of a coordinate's mean variance
PROBED_ROWS = 2_000  # to learn how far a row usually is from the others
USUAL_QUANTILE = 0.99
NARROWEST_FADE = 0.1  # of the usual distance, for rows that are evenly spaced
LEAST_TRUST = 1e-6  # keeps the classes in order, however far a row is
FARTHEST = 1e15  # its square still fits in single precision
BAND_ROWS = 2**16


class Carried(NamedTuple):
    values: list[Array]
    nearest: Array  # each query's nearest fitted row
    distance: Array  # to that row


@dataclass(frozen=True, eq=False)
class Interpolation:
    """Inverse-distance means of the nearest fitted rows, exact at those rows themselves.

    Distance counts the coordinates and, as much again, the linear trend of the fitted values.
    So a few telling columns are not drowned by many idle ones.
    """

    centre: Array
    unit: float
    trend: Array  # (coordinates, values)
    index: CellIndex  # of the distinct fitted rows
    place: Array  # each fitted row's number in the index
    gaps: Array  # for some of the distinct rows, the distance to the nearest other

    @classmethod
    def fit(cls, points: Array, values: Array) -> Self:
        centre = points.mean(axis=0, dtype=float)
        unit = float(np.sqrt(points.var(axis=0, dtype=float).sum())) or 1.0
        scaled = (points - centre) / unit
        trend = _trend(scaled, values)
        distinct, place = _distinct(_embedded(scaled, trend))
        index = CellIndex.fit(distinct)
        probes = distinct[:: -(-len(distinct) // PROBED_ROWS)]
        gaps = np.sqrt(index.search(probes, 2)[0][:, 1]) if len(distinct) > 1 else np.ones(1)
        return cls(centre, unit, trend, index, place, gaps)

    def __call__(self, queries: Array, *fitted: Array) -> Carried:
        """Each of the `fitted` arrays, which have an entry for each fitted row, at the queries."""
        merged = [self.merged(values) for values in fitted]
        carried = [np.empty((len(queries), *values.shape[1:])) for values in fitted]
        nearest, distance = np.empty(len(queries), np.int32), np.empty(len(queries))
        for start in track(range(0, len(queries), BAND_ROWS), "Labelling rows"):
            rows = slice(start, start + BAND_ROWS)
            places = _embedded((queries[rows] - self.centre) / self.unit, self.trend)
            squares, found = self.index.search(places, NEIGHBOURS)
            nearest[rows], distance[rows] = found[:, 0], np.sqrt(squares[:, 0])
            weights = self._weights(squares, found)
            for result, values in zip(carried, merged, strict=True):
                result[rows] = weights @ values
        return Carried(carried, np.unique(self.place, return_index=True)[1][nearest], distance)

    def from_others(self, rows: Array, values: Array) -> tuple[Array, Array]:
        """What some fitted rows would get if they were new: their values and their distance."""
        places = self.place[rows]
        squares, found = self.index.search(self.index.points[places], NEIGHBOURS + 1)
        weights, distance = self._weights(squares[:, 1:], found[:, 1:]), np.sqrt(squares[:, 1])
        merged, copies = self.merged(values), np.bincount(self.place)[places, None]
        of_copies = (copies * merged[places] - values[rows]) / np.maximum(copies - 1, 1)
        return np.where(copies > 1, of_copies, weights @ merged), distance * (copies[:, 0] == 1)

    def trust(self, distance: Array) -> Array:
        """1 as far as fitted rows usually are from each other, and fading beyond."""
        typical, usual = np.quantile(self.gaps, [0.5, USUAL_QUANTILE])
        fade = max(usual - typical, NARROWEST_FADE * usual, 1e-30)
        return np.maximum(1 / (1 + (np.maximum(distance - usual, 0) / fade) ** 2), LEAST_TRUST)

    def merged(self, values: Array) -> Array:
        """The mean value of each distinct row's copies."""
        shares = 1 / np.bincount(self.place)[self.place]
        return sparse.csr_array((shares, (self.place, np.arange(len(shares))))) @ values

    def _weights(self, squares: Array, found: Array) -> Sparse:
        weights = np.where(squares[:, :1] > 0, 1 / np.maximum(squares, 1e-60), squares == 0)
        weights /= weights.sum(axis=1, keepdims=True)
        starts = np.arange(len(found) + 1) * found.shape[1]
        shape = len(found), len(self.index.points)
        return sparse.csr_array((weights.ravel(), found.ravel(), starts), shape)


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
