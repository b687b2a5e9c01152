"""A data set, ready for the graph step."""

from dataclasses import dataclass, field

import numpy as np

from gbflow.arrays import Array, Sparse


@dataclass(frozen=True, eq=False)
class Dataset:
    origin: str  # how to name it in a message
    classes: list[str]
    codes: Array  # each row's class, or -1
    points: Array | None
    ids: list[str] | None = None  # None: rows go by number
    adjacency: Sparse | None = None
    prior_columns: dict[str, Array] = field(default_factory=dict)  # by the prior's name
    notes: list[str] = field(default_factory=list)
    column_notes: dict[str, str] = field(default_factory=dict)

    @property
    def labelled(self) -> Array:
        return np.flatnonzero(self.codes >= 0)

    def id_of(self, row: int) -> str:
        return self.ids[row] if self.ids else str(row + 1)
