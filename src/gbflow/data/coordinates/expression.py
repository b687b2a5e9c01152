"""Gene expression: a cells × genes matrix, raw or processed, which stays sparse if it is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import embeddings, vectors
from gbflow.data.coordinates.part import OnGrid, Part, Step, band_rows_for
from gbflow.data.coordinates.projection import Projection
from gbflow.data.coordinates.scaling import idf
from gbflow.data.coordinates.stages import SCALED, counts_of, stage_of

# These three are the field's usual values.
TOTAL = 10_000  # counts in each cell
COMPONENTS = 50
LEAST_CELLS = 3  # in which a gene must be found

COMMON_GENE_WEIGHT = 0.3  # not zero, since in a targeted panel every cell has every gene
SAMPLE_CELLS = 10_000  # each has thousands of values
NO_WEIGHT = 1e-12  # what rounding leaves on a gene that never varies


class Reading(NamedTuple):
    """What a fitted encoding asks of new cells."""

    weights: Array  # each gene's share of the components
    normalizes: bool  # whether it scales each cell itself, so that any total will do
    base: float | None  # of the logarithms that it undoes first


@dataclass(frozen=True)
class Unlogged(Step):
    base: float

    def __call__(self, rows: Any) -> Sparse:
        return counts_of(rows, self.base)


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
    stage = stage_of(column.values)
    chain = chain.described(f"taken for {stage.name}")
    if scaled and stage.base:  # so that it does not matter to which total a file was normalized
        chain = chain.then(Unlogged(stage.base), "turned back into counts")
    if scaled and stage.gives_counts:
        chain = chain.then(LogCounts(), f"put as logarithms of counts in {TOTAL:,}")
    if scaled and stage.name != SCALED:
        chain = chain.then(vectors.SparseWeights(_specificity(chain.rows)), "weighted by rarity")
    step = Projection.randomized(chain.rows, COMPONENTS, embeddings.SVD_ITERATIONS)
    chain = chain.then(step, f"cut to {step.directions.shape[1]} principal components")
    chain = embeddings.geometry(chain, metric) if metric else embeddings.as_components(chain)
    return chain.then(OnGrid()).part([column], Kind.COUNTS, band_rows_for(column.values))


def reading_of(parts: Sequence[Part]) -> Reading | None:
    """None if no part encodes genes."""
    steps = next((part.steps for part in parts if part.layout[0][1] == Kind.COUNTS), None)
    if steps is None:
        return None
    directions = next(step.directions for step in steps if isinstance(step, Projection))
    weights = np.square(directions, dtype=float).sum(axis=1)
    weights *= weights > NO_WEIGHT
    for step in steps:  # a component beyond the matrix's rank may point at any gene
        weights *= step.factors > 0 if isinstance(step, vectors.SparseWeights) else 1
    base = next((step.base for step in steps if isinstance(step, Unlogged)), None)
    normalizes = any(isinstance(step, LogCounts) for step in steps)
    return Reading(weights / (weights.sum() or 1), normalizes, base)


def _specificity(sample: Any) -> Array:
    """A gene that few cells express marks a type; one that all express mostly adds noise."""
    found = (sample > 0).sum(axis=0)
    return (idf(sample) - 1 + COMMON_GENE_WEIGHT) * (found >= LEAST_CELLS)


def describe(values: Any) -> str:
    return f"{values.shape[1]:,} genes"
