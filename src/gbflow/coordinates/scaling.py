"""Scaling a numeric matrix so that no column's units matter, and narrowing a wide one."""

from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array

ROUNDING = 1e-12  # a shorter row is zero but for rounding, and has no direction
SAMPLE_ROWS = 20_000
WIDE_FROM = 101
COMPONENTS = 64
COUNTS_DENSITY = 0.1
TAIL = 0.01
INDICATOR_WEIGHT = 0.5  # its values all lie at the ends of its range, so it would dominate
BAND_ENTRIES = 2**22
# Coordinates are rounded to this grid, so that a change of units gives the very same ones.
GRID = 2.0**-20


class Scaler:
    """Learns coordinates from one matrix, dense with NaN for gaps or sparse, and applies them."""

    def __init__(self, matrix: Any) -> None:
        sample = matrix[_sample(matrix.shape[0])]
        wide = matrix.shape[1] >= WIDE_FROM
        self.counts = wide and _looks_like_counts(sample)
        self.stays_sparse = self.counts or (sparse.issparse(matrix) and matrix.shape[1] > 2000)
        self.projection: Any = None
        if self.stays_sparse:
            self._learn_sparse(sparse.csr_array(sample))
        else:
            self._learn_ranges(_dense(sample))
        if wide and min(sample.shape) > COMPONENTS:
            self.projection = _principal_components(self._scaled(sample))
            self.description += f", then cut to {COMPONENTS} principal components"

    def transform(self, matrix: Any) -> Array:
        height = 50_000 if self.stays_sparse else max(1, BAND_ENTRIES // matrix.shape[1])
        bands = range(0, matrix.shape[0], height)
        return np.concatenate([self._transform(matrix[start : start + height]) for start in bands])

    def _transform(self, matrix: Any) -> Array:
        scaled = self._scaled(matrix)
        points = self.projection.transform(scaled) if self.projection else _dense(scaled)
        points = unit_rows(points) if self.counts else points
        return (np.round(points / GRID) * GRID).astype(np.float32)

    def _learn_sparse(self, sample: Any) -> None:
        if self.counts:
            rows_with = (sample > 0).sum(axis=0)
            self.factors = np.log((1 + sample.shape[0]) / (1 + rows_with)) + 1
            self.description = "weighted as counts (TF-IDF)"
        else:
            largest = abs(sample).max(axis=0).toarray().ravel()
            self.factors = 1 / np.where(largest > 0, largest, 1)
            self.description = "divided by each column's largest value"

    def _learn_ranges(self, sample: Array) -> None:
        sample = np.where(np.isnan(sample).all(axis=0), 0, sample)
        quantile = np.nanquantile if np.isnan(sample).any() else np.quantile
        least, low, self.fill, high, most = quantile(sample, [0, TAIL, 0.5, 1 - TAIL, 1], axis=0)
        between = ((sample > least) & (sample < most)).any(axis=0)
        self.weights = np.where(between, 1, INDICATOR_WEIGHT)
        flat = high <= low
        self.low = np.where(flat, least, low)
        span = np.where(flat, most, high) - self.low
        self.description = "scaled to each column's range"
        if _are_principal_components(sample):
            span = np.full(len(span), span.max())
            self.description = "kept in proportion, as they are principal components"
        self.span = np.where(span > 0, span, np.inf)

    def _scaled(self, matrix: Any) -> Any:
        if self.stays_sparse:
            weighted = sparse.csr_array(matrix, dtype=float) @ sparse.diags_array(self.factors)
            if not self.counts:
                return weighted
            lengths = np.sqrt(weighted.power(2).sum(axis=1))
            return sparse.diags_array(1 / np.maximum(lengths, 1e-300)) @ weighted
        values = _dense(matrix)
        scaled = (np.where(np.isnan(values), self.fill, values) - self.low) / self.span
        # Outliers keep their order, but grow only logarithmically.
        outside = np.nonzero((scaled < 0) | (scaled > 1))
        edge = np.clip(scaled[outside], 0, 1)
        scaled[outside] = edge + np.arcsinh(4 * (scaled[outside] - edge)) / 4
        return scaled * self.weights


def unit_rows(points: Any) -> Any:
    """Each row at length 1, dense or sparse. A row of zeros stays one."""
    if sparse.issparse(points):
        lengths = np.sqrt(points.power(2).sum(axis=1))
        return sparse.diags_array(1 / np.where(lengths > 0, lengths, 1)) @ points
    return points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), ROUNDING)


def rarity(counts: Any) -> Array:
    """The inverse document frequency of each column."""
    return np.log((1 + counts.shape[0]) / (1 + (counts > 0).sum(axis=0))) + 1


def unit_spread(points: Array) -> Array:
    """Centred, with a mean squared length of 1."""
    centred = points - points.mean(axis=0)
    return centred / (np.sqrt(np.einsum("ij,ij->", centred, centred) / len(centred)) or 1)


def _sample(rows: int) -> Array | slice:
    if rows <= SAMPLE_ROWS:
        return slice(None)
    return np.sort(np.random.default_rng(0).choice(rows, SAMPLE_ROWS, replace=False))


def _dense(matrix: Any) -> Array:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix, dtype=float)


def _looks_like_counts(sample: Any) -> bool:
    filled = (sample != 0).sum() / np.prod(sample.shape, dtype=float)
    return bool(sample.min() >= 0 and 0 < filled < COUNTS_DENSITY)


def _are_principal_components(sample: Array) -> bool:
    """Centred, uncorrelated, and in order of variance: then the scales carry information."""
    spreads = sample.std(axis=0)
    if sample.shape[1] < 8 or not (spreads > 0).all() or spreads[0] < 1.5 * spreads[-1]:
        return False
    chance = 5 / np.sqrt(len(sample))
    correlations = np.corrcoef(sample[:, :50], rowvar=False)
    return bool(
        (np.abs(sample.mean(axis=0)) < chance * spreads).all()
        and (spreads[1:] < (1 + chance) * spreads[:-1]).all()
        and (spreads[1:] > spreads[:-1] / 10).all()
        and np.abs(correlations[np.triu_indices_from(correlations, 1)]).mean() < chance / 2
    )


def _principal_components(scaled: Any) -> Any:
    from sklearn.decomposition import PCA

    solver = "covariance_eigh" if scaled.shape[1] <= 1000 else "arpack"
    with np.errstate(invalid="ignore"):  # the explained share is 0/0 for constant rows
        return PCA(COMPONENTS, svd_solver=solver, random_state=0).fit(scaled)
