"""The default model on a large table: fitted on a sample, and carried over to the other rows."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.deferred import DeferredGraph
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.interpolation import Interpolation
from gbflow.method.graphs.sampling import representative_rows
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import FeatureGraph
from gbflow.model.default.model import centres
from gbflow.model.solution import Learner, Solution

SAMPLE_ROWS = 30_000  # more bring no accuracy that a few thousand labels could use
NO_NODES = np.empty(0, np.intp)
Found = TypeVar("Found", bound=Any)


@dataclass(frozen=True, eq=False)
class Sample:
    """Some of a table's rows, in order, and the learner that sees only them."""

    rows: Array
    points: Array
    learner: Learner

    def local(self, nodes: Array) -> Array:
        """The sample's own numbers for those of the table's rows that are in it."""
        return np.searchsorted(self.rows, nodes[np.isin(nodes, self.rows)])

    def renumbered(self, record: Found, *names: str) -> Found:
        """A dataclass about the sample, with the named fields in the table's row numbers."""
        return replace(record, **{name: self.rows[getattr(record, name)] for name in names})


@dataclass(frozen=True, eq=False)
class SampledSolution(Solution):
    """A solution for all the rows, and the one on the sample that it was carried over from."""

    sample: Sample = field(kw_only=True)
    inner: Solution = field(kw_only=True)


class Sampled:
    """A learner that never builds the whole graph. `make` gives the learner for a sample."""

    def __init__(self, graph: DeferredGraph, make: Callable[[Graph, Array], Learner]) -> None:
        self.graph, self.make = graph, make
        self._latest: tuple[Array, Sample] | None = None

    def sample(self, nodes: Array = NO_NODES) -> Sample:
        """The sample that goes with these labelled rows. It depends on no earlier fit."""
        nodes = np.sort(nodes)
        if self._latest is None or not np.array_equal(self._latest[0], nodes):
            rows = representative_rows(self.graph.points, SAMPLE_ROWS, nodes)
            points = self.graph.points[rows]
            self._latest = nodes, Sample(rows, points, self.make(self.graph.among(rows), points))
        return self._latest[1]

    def labelled_sample(self, nodes: Array, codes: Array) -> tuple[Sample, Array, Array]:
        """The sample, and the labels as its learner takes them."""
        nodes, codes = centres(nodes, codes, codes)
        sample = self.sample(nodes)
        return sample, sample.local(nodes), codes

    def behind(self, solution: Solution | None) -> tuple[Sample, Solution | None]:
        """The sample that a solution came from, and the solution there."""
        if isinstance(solution, SampledSolution):
            return solution.sample, solution.inner
        return self.sample(), None

    def classify(self, nodes: Array, codes: Array, classes: int) -> Solution:
        sample, nodes, codes = self.labelled_sample(nodes, codes)
        return self._carried_over(sample, sample.learner.classify(nodes, codes, classes))

    def regress(self, nodes: Array, values: Array) -> Solution:
        nodes, values = centres(nodes, values, np.zeros(len(nodes), dtype=int))
        sample = self.sample(nodes)
        return self._carried_over(sample, sample.learner.regress(sample.local(nodes), values))

    def unlabelled_kernel(self) -> Kernel:
        sample = self.sample()
        plain = Interpolation.fit(sample.points, np.empty((len(sample.rows), 0)))
        nearest = plain(self.graph.points).nearest
        return FeatureGraph(sample.learner.graph, sample.learner.unlabelled_kernel(), nearest)

    def _carried_over(self, sample: Sample, inner: Solution) -> Solution:
        carried = Interpolation.fit(sample.points, inner.scores)(self.graph.points, inner.scores)
        return whole_solution(sample, inner, carried.values[0], carried.nearest)


def whole_solution(
    sample: Sample, inner: Solution, scores: Array, nearest: Array
) -> SampledSolution:
    """`nearest` gives each row its stand-in in the sample."""
    note = (
        f"The model was fitted on {len(sample.rows):,} of the {len(scores):,} rows, chosen to keep "
        "the labels and small clusters. The other rows follow the nearest of those."
    )
    same = {entry.name: getattr(inner, entry.name) for entry in fields(inner)}
    changed = {
        "scores": scores,
        "reached": inner.reached[nearest],
        "nodes": sample.rows[inner.nodes],
        "kernel": FeatureGraph(sample.learner.graph, inner.kernel, nearest),
        "notes": (*inner.notes, note),
    }
    return SampledSolution(**same | changed, sample=sample, inner=inner)


def fitted_part(learner: Learner, solution: Solution | None) -> tuple[Array, Graph]:
    """The rows that a fit really saw, and the graph on them."""
    if not isinstance(learner, Sampled):
        return np.arange(learner.graph.n_nodes), learner.graph
    sample = learner.behind(solution)[0]
    return sample.rows, sample.learner.graph
