"""Gene expression: a cells × genes matrix, raw or processed, which stays sparse if it is."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Sparse
from gbflow.columns.column import Column, Kind
from gbflow.coordinates import vectors
from gbflow.coordinates.embeddings import UnitRows
from gbflow.coordinates.part import OnGrid, Part, Step, band_rows_for
from gbflow.coordinates.projection import Projection

COMPONENTS = 30
JUDGED_VALUES = 100_000
LARGEST_LOGARITHM = 30  # no logarithm of a count is larger, to any usual base

RAW, NORMALIZED, LOGARITHMS, SCALED = (
    "raw counts",
    "normalized counts",
    "logarithms",
    "scaled values",
)


def stage_of(matrix: Any) -> str:
    """How far the matrix has been processed, judged by its values."""
    values = matrix.data if sparse.issparse(matrix) else matrix.ravel(order="K")
    if not len(values):
        return RAW
    if values.min() < 0:
        return SCALED
    if not (values[:: 1 + len(values) // JUDGED_VALUES] % 1).any():
        return RAW
    return NORMALIZED if values.max() > LARGEST_LOGARITHM else LOGARITHMS


@dataclass(frozen=True)
class LogCounts(Step):
    """log(1 + count), after each cell's counts are scaled to the same total."""

    total: float

    def __call__(self, rows: Any) -> Sparse:
        counts = sparse.csr_array(rows, dtype=np.float32)
        totals = counts.sum(axis=1)
        factors = np.repeat(self.total / np.where(totals > 0, totals, 1), np.diff(counts.indptr))
        values = np.log1p(counts.data * factors)
        return sparse.csr_array((values, counts.indices, counts.indptr), counts.shape)


def fit(column: Column, metric: str | None, scaled: bool) -> Part:
    chain = vectors.start_of(column)
    stage = stage_of(chain.rows)
    if stage in (RAW, NORMALIZED):
        totals = chain.rows.sum(axis=1, dtype=float)
        step = LogCounts(float(np.median(totals[totals > 0])) if totals.any() else 1.0)
        chain = chain.then(step, f"taken for {stage}, scaled to equal totals and logarithms")
    if stage != SCALED:
        found = (chain.rows > 0).sum(axis=0)
        weights = vectors.SparseWeights(np.log((1 + chain.rows.shape[0]) / (1 + found)))
        chain = chain.then(weights).then(UnitRows())
    chain = chain.then(Projection.roughly(chain.rows, COMPONENTS, 7), "cut to components")
    return chain.then(OnGrid()).part([column], Kind.COUNTS, band_rows_for(column.values))


def describe(values: Any) -> str:
    return f"{values.shape[1]:,} genes"
