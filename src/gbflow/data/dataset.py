"""A data set, ready for the graph step."""

from dataclasses import dataclass, field

import numpy as np

from gbflow.arrays import Array, Sparse
from gbflow.data.coordinates.blocks import Block
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.label_sets import Form, classes_in, marks_of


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
    several: Form | None = None  # with several classes a row. Each of `classes` is then a set

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self.preparation.blocks if self.preparation else ()

    @property
    def class_names(self) -> list[str]:
        """The single classes."""
        return classes_in(self.classes) if self.several else self.classes

    @property
    def marks(self) -> Array:
        """With several classes a row: for each labelled row, a 1 for each class that it has."""
        return marks_of(self.classes, self.class_names)[self.codes[self.labelled]]

    @property
    def class_counts(self) -> Array:
        """How many labels each single class has."""
        counts = np.bincount(self.codes[self.labelled], minlength=len(self.classes))
        return counts @ marks_of(self.classes, self.class_names) if self.several else counts

    @property
    def labelled(self) -> Array:
        return np.flatnonzero(self.codes >= 0)

    def id_of(self, row: int) -> str:
        return self.ids[row] if self.ids else str(row + 1)
