"""A graph and coordinates, as the default model sees them before any label."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.column import Kind
from gbflow.data.coordinates.blocks import Block
from gbflow.data.coordinates.scaling import unit_spread
from gbflow.method.graphs.graph import Graph
from gbflow.model.default import neighbourhoods
from gbflow.model.default.denoising import denoised
from gbflow.model.default.ingredients import Setting
from gbflow.model.default.measures import some_of

TABULAR = (Kind.NUMBER, Kind.CATEGORY)
CATEGORICAL_SHARE = 0.2  # of the spread; from there on, categories break the neighbour graph up


class Given(NamedTuple):
    nodes: Array
    classes: Array  # (labels, classes): 1 for a node's own class, else 0


@dataclass(frozen=True, eq=False)
class Scene:
    setting: Setting
    graph: Graph
    coordinates: Array  # with no columns, if there are no attributes
    blocks: Sequence[Block] = ()

    @classmethod
    def of_table(cls, graph: Graph, coordinates: Array, blocks: Sequence[Block]) -> Self:
        if any(block.kind not in TABULAR for block in blocks):
            return cls(Setting.EMBEDDING, graph, coordinates, blocks)
        rows = coordinates[some_of(np.arange(len(coordinates)))]
        variances = rows.var(axis=0)
        two_valued = ((rows == rows.min(axis=0)) | (rows == rows.max(axis=0))).all(axis=0)
        mixed = variances[two_valued].sum() > CATEGORICAL_SHARE * variances.sum()
        return cls(Setting.MIXED if mixed else Setting.TABLE, graph, coordinates, blocks)

    @cached_property
    def varying(self) -> Array:
        """The coordinates without the constant ones."""
        return self.coordinates if self._varies.all() else self.coordinates[:, self._varies]

    @cached_property
    def groups(self) -> Array:
        """A number for each varying coordinate: 0 for the table's, and one for each other block."""
        groups = np.zeros(len(self._varies), dtype=int)
        for number, block in enumerate(self.blocks, 1):
            groups[block.start : block.stop] = 0 if block.kind in TABULAR else number
        return groups[self._varies]

    @cached_property
    def _varies(self) -> Array:
        varies = np.ptp(self.coordinates, axis=0) > 0
        return varies if varies.any() else ~varies

    @cached_property
    def space(self) -> Array:
        """The coordinates centred, with a mean squared length of 1."""
        return unit_spread(self.varying.astype(float))

    @cached_property
    def context(self) -> Array:
        return neighbourhoods.context(self.graph, self.space)

    @cached_property
    def places(self) -> Array:
        """Each row without its own noise."""
        return denoised(self.space) if self.setting.is_table else self.context
