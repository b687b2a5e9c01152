"""Gene expression: a cells × genes matrix, raw or processed, which stays sparse if it is."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import embeddings, vectors
from gbflow.data.coordinates.part import OnGrid, Part, Step, band_rows_for
from gbflow.data.coordinates.projection import Projection
from gbflow.data.coordinates.scaling import idf

# These three are the field's usual values.
TOTAL = 10_000  # counts in each cell
COMPONENTS = 50
LEAST_CELLS = 3  # in which a gene must be found

COMMON_GENE_WEIGHT = 0.3  # not zero, since in a targeted panel every cell has every gene
SAMPLE_CELLS = 10_000  # each has thousands of values
JUDGED_VALUES = 100_000
LARGEST_LOGARITHM = 30  # no logarithm of a count is larger, to any usual base

RAW = "raw counts"
NORMALIZED = "normalized counts"
LOGARITHMS = "logarithms"
SCALED = "scaled values"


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

    def __call__(self, rows: Any) -> Sparse:
        counts = sparse.csr_array(rows, dtype=float, copy=True)
        counts.sum_duplicates()
        totals = counts.sum(axis=1)
        counts.data *= np.repeat(TOTAL / np.where(totals > 0, totals, 1), np.diff(counts.indptr))
        np.log1p(counts.data, out=counts.data)
        return counts


def fit(column: Column, metric: str | None, scaled: bool) -> Part:
    chain = vectors.start_of(column, SAMPLE_CELLS)
    stage = stage_of(chain.rows)
    chain = chain.described(f"taken for {stage}")
    if scaled and stage in (RAW, NORMALIZED):
        chain = chain.then(LogCounts(), f"put as logarithms of counts in {TOTAL:,}")
    if scaled and stage != SCALED:
        chain = chain.then(vectors.SparseWeights(_specificity(chain.rows)), "weighted by rarity")
    step = Projection.randomized(chain.rows, COMPONENTS, embeddings.SVD_ITERATIONS)
    chain = chain.then(step, f"cut to {step.directions.shape[1]} principal components")
    chain = embeddings.geometry(chain, metric) if metric else embeddings.as_components(chain)
    return chain.then(OnGrid()).part([column], Kind.COUNTS, band_rows_for(column.values))


def _specificity(sample: Any) -> Array:
    """A gene that few cells express marks a type; one that all express mostly adds noise."""
    found = (sample > 0).sum(axis=0)
    return (idf(sample) - 1 + COMMON_GENE_WEIGHT) * (found >= LEAST_CELLS)


def describe(values: Any) -> str:
    return f"{values.shape[1]:,} genes"
