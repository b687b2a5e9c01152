"""A graph and coordinates, as the default model sees them before any label."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, sampled
from gbflow.data.columns.column import Kind
from gbflow.data.coordinates.blocks import Block
from gbflow.data.coordinates.scaling import unit_spread
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.sampling import closest
from gbflow.model import neighbourhoods, tuning
from gbflow.model.recipe import Setting

TABULAR = (Kind.NUMBER, Kind.CATEGORY)
MOST_ROWS = 10_000  # enough to see a class with a thousandth of the rows
MOST_LABELS = 200  # beyond this the kernels' weights no longer change, but the cost does
DENOISED_ROWS = 2_000  # more would only make a cluster more hops wide
# A walk crosses a round cluster in the square of its width in hops, and takes far longer to leave.
# Data that is many hops wide has long, thin clusters, which take longer still.
STEPS_PER_CUBED_HOP, FEWEST_STEPS, MOST_STEPS = 3, 16, 1_500


class Given(NamedTuple):
    nodes: Array
    classes: Array  # (labels, classes): 1 for a node's own class, else 0
    is_several: bool = False  # then the targets are still those less 1 / classes


@dataclass(frozen=True, eq=False)
class Geometry:
    setting: Setting
    graph: Graph
    coordinates: Array  # with no columns, if there are no attributes
    blocks: Sequence[Block] = ()

    @classmethod
    def of_table(cls, graph: Graph, coordinates: Array, blocks: Sequence[Block]) -> Self:
        if any(block.kind not in TABULAR for block in blocks):
            return cls(Setting.EMBEDDING, graph, coordinates, blocks)
        rows = sampled(coordinates, MOST_ROWS)
        variances = rows.var(axis=0)
        two_valued = ((rows == rows.min(axis=0)) | (rows == rows.max(axis=0))).all(axis=0)
        mixed = variances[two_valued].sum() > tuning.CATEGORICAL_SHARE * variances.sum()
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
    def denoised(self) -> Array:
        """Each row averaged with its surroundings, which brings it to the middle of its cluster."""
        return _diffused(self.space) if self.setting.is_table else self.context


def some_labels(count: int) -> Array:
    """Positions among the labels, to weigh kernels on."""
    return np.sort(np.random.default_rng(0).permutation(count)[:MOST_LABELS])


def _diffused(space: Array) -> Array:
    """`space`, of unit spread, averaged along a random walk among nearest neighbours."""
    rows = sampled(np.arange(len(space)), DENOISED_ROWS)
    graph = Graph.from_points(space[rows], k=tuning.NEIGHBOURS)
    assert graph.radii is not None
    steps = np.clip(STEPS_PER_CUBED_HOP / graph.radii.mean() ** 3, FEWEST_STEPS, MOST_STEPS)
    walk = (sparse.diags_array(1 / graph.degrees) @ graph.adjacency).astype(np.float32)
    places = space[rows].astype(np.float32)
    for _ in range(int(steps)):
        places = walk @ places
    return places if len(rows) == len(space) else places[closest(space[rows], space)[0]]
