"""The genes that stand out in a cell or a class, since components mean nothing to a reader."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.data.columns.column import Column
from gbflow.data.columns.table import Table
from gbflow.data.coordinates.expression import LogCounts
from gbflow.data.coordinates.stages import NORMALIZED, RAW
from gbflow.data.readers.cells.representation import GENE_MATRICES, Cells
from gbflow.errors import InputError

MOST_GENES = 8
SAMPLE_CELLS = 2_000
LARGEST_FILE = 2**29  # bytes, beyond which the genes are not read just to be named


@dataclass(frozen=True, eq=False)
class Genes:
    names: Array
    matrix: Any
    stage: str | None

    @classmethod
    def of(cls, table: Table) -> Self | None:
        """None unless the table is of cells whose genes are at hand."""
        if not (used := table.representation):
            return None
        if used["genes"] is not None:
            matrix = next(cells.values for cells in table.cells if isinstance(cells, Column))
            return cls(used["genes"], matrix, used["stage"])
        if (path := Path(table.origin)).stat().st_size > LARGEST_FILE:
            return None
        cells = Cells(path)
        for name in GENE_MATRICES:
            try:
                column, found = cells.column(name)
            except InputError:
                continue
            return None if found.genes is None else cls(found.genes, column.values, found.stage)
        return None

    def levels(self, rows: Array) -> Any:
        """Some cells' expression, on a scale on which differences can be compared."""
        values = self.matrix[rows]
        return LogCounts()(values) if self.stage in (RAW, NORMALIZED) else sparse.csr_array(values)

    def leading(self, excess: Array) -> str:
        best = np.argsort(-excess, kind="stable")[:MOST_GENES]
        return ", ".join(self.names[best[excess[best] > 0]])

    def high_in(self, row: int) -> str:
        return self.leading(self.levels(np.array([row])).toarray()[0] - self._usual)

    @cached_property
    def _usual(self) -> Array:
        count = self.matrix.shape[0]
        return np.asarray(self.levels(np.arange(0, count, 1 + count // SAMPLE_CELLS)).mean(axis=0))
