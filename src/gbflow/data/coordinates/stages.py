"""How far a cells × genes matrix has been processed, judged by its values."""

from math import e, log
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse

JUDGED_CELLS = 200  # the first ones, so that a file's batches and its whole agree
BASES = (None, e, 2, 10)  # None: no logarithm was taken
ROUNDING = 0.01  # of a cell's total or of a ratio, in a file that keeps three decimals
LEAST_CELLS = 5  # fewer may have equal totals by chance
LARGEST_LOGARITHM = 30  # no logarithm of a count is larger, to any usual base
LEAST_ZEROS = 0.2  # of the values; imputed genes and proteins have fewer, and are no counts
TOP_GENE_SHARE = 0.5  # of a usual cell's counts; no gene has as much
DEPTH_CORRELATION = 0.5

RAW = "raw counts"
NORMALIZED = "normalized counts"  # also fractional ones, as from a correction for ambient RNA
LOGARITHMS = "logarithms"
SCALED = "scaled values"


class Stage(NamedTuple):
    name: str
    base: float | None = None  # of logarithms that can be undone
    is_sure: bool = True

    @property
    def gives_counts(self) -> bool:
        return self.name in (RAW, NORMALIZED) or self.base is not None


def stage_of(matrix: Any) -> Stage:
    cells = sparse.csr_array(matrix[:JUDGED_CELLS], dtype=float, copy=True)
    cells.sum_duplicates()
    cells.eliminate_zeros()
    if (cells.data < 0).any():
        return Stage(SCALED)
    if not (cells.data % 1).any():
        return Stage(RAW)
    if cells.data.max() > LARGEST_LOGARITHM:
        return Stage(NORMALIZED)
    cells = cells[np.diff(cells.indptr) > 0]
    misfits = [_misfit(counts_of(cells, base)) for base in BASES]
    if min(misfits) < ROUNDING:
        base = BASES[np.argmin(misfits)]
        return Stage(LOGARITHMS if base else NORMALIZED, base)
    if cells.nnz > (1 - LEAST_ZEROS) * np.prod(cells.shape):
        return Stage(LOGARITHMS, is_sure=False)
    return Stage(NORMALIZED, None, False) if _are_counts(cells) else Stage(LOGARITHMS, e, False)


def counts_of(values: Any, base: float | None) -> Sparse:
    """Undoes log(1 + x) to that base."""
    values = sparse.csr_array(values, dtype=float)
    return (values * log(base)).expm1() if base else values


def _misfit(counts: Sparse) -> float:
    """Near zero if the cells have one total, or if a cell's two least values are as 1 to 2."""
    totals = counts.sum(axis=1)
    uneven = np.median(abs(totals / np.median(totals) - 1)) if len(totals) >= LEAST_CELLS else 1
    least: list[Array] = [np.unique(row)[:2] for row in np.split(counts.data, counts.indptr[1:-1])]
    steps = [abs(pair[1] / pair[0] - 2) for pair in least if len(pair) == 2]
    return float(min(uneven, np.median(steps or [1])))


def _are_counts(cells: Sparse) -> bool:
    """Small fractions are counts if undoing a logarithm leaves one gene all the cell, or if they
    rise with the number of genes found. Normalized values fall with it.
    """
    undone, found = counts_of(cells, e), np.diff(cells.indptr)
    if np.median(undone.max(axis=1).toarray().ravel() / undone.sum(axis=1)) > TOP_GENE_SHARE:
        return True
    with np.errstate(all="ignore"):
        rise = np.corrcoef(found, cells.sum(axis=1) / found)[0, 1] if len(found) > 1 else 0
    return bool(rise > DEPTH_CORRELATION)
