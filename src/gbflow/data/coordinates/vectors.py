"""A matrix of numbers: measurements, word counts, components or an embedding."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import embeddings, mixed
from gbflow.data.coordinates.embeddings import UnitRows
from gbflow.data.coordinates.numbers import Filled, range_scaled
from gbflow.data.coordinates.part import (
    SAMPLE_ROWS,
    Chain,
    OnGrid,
    Part,
    Step,
    band_rows_for,
    dense,
    sample_of,
)
from gbflow.data.coordinates.projection import are_principal_components, is_wide, reduced
from gbflow.data.coordinates.scaling import idf
from gbflow.errors import InputError
from gbflow.machine import require_memory

WORDS_DENSITY = 0.1  # a wide matrix with fewer of its cells filled, none negative, counts words
MOST_DENSE_COLUMNS = 2000  # a wider sparse matrix is never made dense


@dataclass(frozen=True)
class Matrix(Step):
    """Takes the one column, which must be as wide as it was."""

    name: str
    width: int

    def __call__(self, rows: list[Any]) -> Any:
        (matrix,) = rows
        if matrix.shape[1:] != (self.width,):
            raise InputError(
                f"{self.name!r} had {self.width:,} numbers a row in the fit, but now has "
                f"{int(np.prod(matrix.shape[1:])):,}. Make it in the same way as before."
            )
        return matrix


@dataclass(frozen=True, eq=False)
class SparseWeights(Step):
    factors: Array

    def __call__(self, rows: Any) -> Any:
        return sparse.csr_array(rows, dtype=float) @ sparse.diags_array(self.factors)


@dataclass(frozen=True)
class Damped(Step):
    """log(1 + count / usual), since a word's or a gene's tenth count says less than its first."""

    usual: float

    def __call__(self, rows: Any) -> Any:
        counts = sparse.csr_array(rows, dtype=float) / self.usual
        return counts.sign() * abs(counts).log1p()  # a new row may hold a negative value


def fit(column: Column, metric: str | None, scaled: bool) -> Part:
    if not scaled and not metric:
        size = 8 * int(np.prod(column.values.shape))
        require_memory(size, f"{column.name} unscaled", "Use scale: auto.")
    chain, kind = geometry(start_of(column), metric, scaled, column.kind is Kind.EMBEDDING)
    return chain.part([column], kind, band_rows_for(column.values))


def describe(values: Any) -> str:
    return f"{values.shape[1]:,} features"


def start_of(column: Column, rows: int = SAMPLE_ROWS) -> Chain:
    return Chain(sample_of([column], rows)).then(Matrix(column.name, int(column.values.shape[1])))


def geometry(
    chain: Chain, metric: str | None, scaled: bool, is_embedding: bool = False
) -> tuple[Chain, Kind]:
    """The steps that suit the matrix, and the kind of coordinates that they give."""
    if metric or (scaled and is_embedding):
        return embeddings.geometry(chain, metric).then(OnGrid()), Kind.VECTOR
    if not scaled:
        return chain.then(Filled.fit(chain.rows), "used as given"), Kind.NUMBER
    return _guessed_geometry(chain)


def _guessed_geometry(chain: Chain) -> tuple[Chain, Kind]:
    sample = chain.rows
    stays_sparse = sparse.issparse(sample) and sample.shape[1] > MOST_DENSE_COLUMNS
    categories = [] if stays_sparse else mixed.categories_in(sample)
    others = np.delete(np.arange(sample.shape[1]), np.r_[:0, *categories])
    if _counts_words(sample[:, others] if categories else sample):
        return _as_words(chain).then(OnGrid()), Kind.TEXT
    if categories:
        return mixed.geometry(chain, categories), Kind.NUMBER
    if stays_sparse:
        largest = abs(sample).max(axis=0).toarray().ravel()
        step = SparseWeights(1 / np.where(largest > 0, largest, 1))
        chain = chain.then(step, "divided by each column's largest value")
        return reduced(chain).then(OnGrid()), Kind.VECTOR
    if are_principal_components(values := dense(sample)) or embeddings.looks_like_embedding(values):
        return embeddings.geometry(chain, None).then(OnGrid()), Kind.VECTOR
    kind = Kind.VECTOR if is_wide(sample) else Kind.NUMBER
    return reduced(range_scaled(chain)).then(OnGrid()), kind


def _counts_words(sample: Any) -> bool:
    if not is_wide(sample):
        return False
    filled = (sample != 0).sum() / np.prod(sample.shape, dtype=float)
    return bool(sample.min() >= 0 and 0 < filled < WORDS_DENSITY)


def _as_words(chain: Chain) -> Chain:
    counts = sparse.csr_array(chain.rows)
    chain = chain.then(Damped(float(np.median(counts.data[counts.data > 0]))))
    chain = chain.then(SparseWeights(idf(counts)), "weighted as counts (TF-IDF)")
    return reduced(chain.then(UnitRows())).then(UnitRows())
