"""Edges between named nodes, and the ids of the table that they must be joined to."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.strings import Cells, is_filled, sampled_cells, spelling_free

JUDGED_CELLS = 200

Ends = tuple[int, int]  # the columns of the source and the target


@dataclass(frozen=True, eq=False)
class Edges:
    sources: Cells
    targets: Cells
    weights: Array
    notes: list[str]
    nodes: list[str] = field(default_factory=list)  # those that the file declares
    names: tuple[str, str] | None = None  # of the two columns, if the file names them
    repeatable: bool = True  # False for a matrix, where each edge has its two places


class Ids:
    """All that may name the rows of the table: one column, or several to choose from."""

    def __init__(self, rows: int, columns: list[Cells]) -> None:
        self.cells = pa.concat_arrays([pa.array([], pa.string()), *columns])
        self.rows = rows

    def share(self, cells: Cells | list[str], most: int = JUDGED_CELLS) -> float:
        """How many of the cells that are not blank are ids, judged from `most` of them."""
        cells = pa.array(cells, pa.string()) if isinstance(cells, list) else cells
        cells = sampled_cells(cells, most)
        cells = cells.filter(is_filled(cells))
        # The few cells are looked for among the many ids, as that needs no large hash table.
        found = set(self.cells.filter(pc.is_in(self.cells, cells)).to_pylist())
        if not found and len(self.cells) <= 100 * JUDGED_CELLS:
            return float(np.mean([spelling_free(c) in self._keys for c in cells.to_pylist()] or 0))
        return float(np.mean([cell in found for cell in cells.to_pylist()] or 0))

    def any_starts_with(self, mark: str) -> bool:
        return bool(pc.any(pc.starts_with(self.cells, mark)).as_py())

    @cached_property
    def _keys(self) -> set[str]:
        return set(map(spelling_free, self.cells.to_pylist()))
