"""A data set, ready for the graph step."""

from dataclasses import dataclass, field

import numpy as np

from gbflow.arrays import Array, Sparse
from gbflow.data.coordinates.blocks import Block
from gbflow.data.coordinates.preparation import Preparation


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
    preparation: Preparation | None = None  # None if it has no attributes, or is built in
    label_column: int | None = None  # positions in the user's table
    id_column: int | None = None
    picture: Array | None = None  # two coordinates for each row, if the user's file has them
    twins: Array | None = None  # a number for each row, which those with the same text share
    missing: Array | None = None  # how much each row lacks of each attribute, if any has a gap

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self.preparation.blocks if self.preparation else ()

    @property
    def labelled(self) -> Array:
        return np.flatnonzero(self.codes >= 0)

    def id_of(self, row: int) -> str:
        return self.ids[row] if self.ids else str(row + 1)
