"""A model before it has labels, and the rows that it is fitted on: all, or a sample."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.gaps import Gaps
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.coordinates.twins import distinct_rows
from gbflow.errors import InputError, require_number, warn
from gbflow.method.graphs.deferred import DeferredGraph
from gbflow.method.graphs.graph import Graph
from gbflow.method.graphs.interpolation import Carried, Interpolation
from gbflow.method.graphs.sampling import representative_rows
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import FeatureGraph
from gbflow.model import tuning
from gbflow.model.default.model import DefaultLearner, centres
from gbflow.model.explicit import Explicit
from gbflow.model.recipe import Auto
from gbflow.model.solution import UNREACHED, Learner, Solution

SAMPLE_ROWS = 30_000  # more bring no accuracy that a few thousand labels could use


@dataclass(frozen=True, eq=False)
class Sample:
    rows: Array  # in order
    points: Array | None
    learner: Learner  # it sees only these rows, and numbers them from 0
    text_twins: Array | None
    all_points: Array | None = None  # the table's, if it has further rows

    @property
    def is_whole(self) -> bool:
        return self.all_points is None

    @cached_property
    def twins(self) -> Array:
        """A number for each row, shared by those that a person could not tell apart."""
        if self.text_twins is not None:
            return self.text_twins
        is_table = self.points is not None and self.learner.graph.built_from(self.points)
        return distinct_rows(self.points) if is_table and self.points is not None else self.rows

    def told_once(self, nodes: Array, labels: Array) -> Array:
        """Positions among the labels, without those that only repeat another.

        Copies would seem to bear each other out. But where the other rows repeat the labelled ones
        about as often, the copies are true rows, and stay.
        """
        twins = self.twins[nodes]
        firsts = np.sort(np.unique(np.column_stack([twins, labels]), True, axis=0)[1])
        if len(firsts) == len(nodes) or len(nodes) == len(self.rows):
            return np.arange(len(nodes))
        among_others = np.isin(np.delete(self.twins, nodes), twins).mean()
        are_repeats = 1 - len(firsts) / len(nodes) > among_others + tuning.REPEATS_BY_CHANCE
        return firsts if are_repeats else np.arange(len(nodes))

    def local(self, rows: Array) -> Array:
        """The learner's numbers for rows of the sample."""
        return np.searchsorted(self.rows, rows)

    def predict_codes(self, nodes: Array, codes: Array, shares: Mapping[int, float]) -> Array:
        """Every row's class and no more, from labels that may miss some classes or hold one."""
        present, compact = np.unique(codes, return_inverse=True)
        if isinstance(self.learner, Explicit):
            present, compact = np.arange(max(codes.max() + 1, 2)), codes
        elif len(present) == 1:
            return np.full(len(self.rows if self.all_points is None else self.all_points), present)
        shares = {place: shares[code] for place, code in enumerate(present) if code in shares}
        solution = self.learner.classify(nodes, compact, len(present), shares)
        return np.append(present, UNREACHED)[self.extended(solution).codes]

    def extended(self, solution: Solution, carried: Carried | None = None) -> Solution:
        """The learner's solution at all the rows. The last of `carried` are its scores there."""
        if self.points is None or self.all_points is None:
            return solution
        if carried is None:
            interpolation = Interpolation.fit(self.points, solution.scores)
            carried = interpolation(self.all_points, solution.scores)
        note = (
            f"The model was fitted on {len(self.rows):,} of the {len(self.all_points):,} rows, "
            "chosen to keep the labels and small clusters. The other rows follow the nearest of "
            "those."
        )
        return replace(
            solution,
            scores=carried.values[-1],
            reached=solution.reached[carried.nearest],
            nodes=self.rows[solution.nodes],
            kernel=FeatureGraph(self.learner.graph, solution.kernel, carried.nearest),
            notes=(*solution.notes, note),
        )


class Model:
    """The rows and the settings, with all that needs no labels, so that many fits share it."""

    def __init__(
        self,
        graph: Graph,
        points: Array | None = None,
        kernel: Kernel | Auto | None = None,
        gamma: float | None = None,
        priors: Mapping[str, Kernel] | None = None,
        *,
        class_shares: Mapping[Any, float] | None = None,
        preparation: Preparation | None = None,
        twins: Array | None = None,
        missing: Array | None = None,
        ids: Sequence[Any] | None = None,
    ) -> None:
        """`priors` and `class_shares` guide the default model. Any other kernel is used as it is.

        `preparation` made the points, and `ids` name a network's nodes. A saved model keeps both.
        Rows with the same text share a number in `twins`, and `missing` has the rows' gaps.
        """
        if gamma is not None:
            require_number("gamma", gamma, at_least=0)
        self.graph, self.points, self.preparation, self.ids = graph, points, preparation, ids
        self.twins, self.missing = twins, missing
        self.is_default = kernel is None or isinstance(kernel, Auto)
        self.class_shares = class_shares if self.is_default else None
        self._latest: tuple[Array, Sample] | None = None
        self._whole: Sample | None = None
        learner: Learner
        if kernel is None or isinstance(kernel, Auto):
            self._learner_on = partial(
                DefaultLearner,
                priors=priors or {},
                recipe=kernel or Auto(),
                gamma=gamma,
                blocks=preparation.blocks if preparation else (),
            )
            # A prior has a value for every row, which a row outside a sample would not hear of.
            if isinstance(graph, DeferredGraph) and not priors:
                return
            learner = self._learner_on(graph, points)
        elif isinstance(kernel, Kernel):
            if class_shares is not None and len(class_shares):
                warn("class_shares guides only the default model, so the given kernel ignores it.")
            learner = Explicit(graph, kernel, gamma)
        else:
            raise InputError(
                f"kernel must be one such as Diffusion(t=10), or None, not {kernel!r}."
            )
        self.graph = learner.graph
        self._whole = Sample(np.arange(graph.n_nodes), points, learner, twins)

    def sample(self, nodes: Array, labels: Array, strata: Array) -> tuple[Sample, Array, Array]:
        """The rows to fit on, and the labelled ones with their labels as its learner takes them.

        A large table's sample depends on the labelled rows alone, and on no earlier fit.
        """
        if self._whole:
            return self._whole, nodes, labels
        assert isinstance(self.graph, DeferredGraph)
        nodes, labels = centres(nodes, labels, strata)
        if self._latest is None or not np.array_equal(self._latest[0], np.sort(nodes)):
            rows = representative_rows(self.graph.points, SAMPLE_ROWS, np.sort(nodes))
            points = self.graph.points[rows]
            learner = self._learner_on(self.graph.among(rows), points)
            twins = None if self.twins is None else self.twins[rows]
            self._latest = np.sort(nodes), Sample(rows, points, learner, twins, self.graph.points)
        return self._latest[1], self._latest[1].local(nodes), labels

    def gaps_among(self, rows: Array | slice, solution: Solution | None = None) -> Gaps | None:
        """A node has no gaps if the `solution` goes by its links. A given kernel knows of none."""
        if self.points is None or self.preparation is None or not self.is_default:
            return None
        missing = None if self.missing is None else self.missing[rows]
        links = solution and solution.recipe and solution.recipe.links
        if missing is not None and links not in (None, "ignored"):
            missing = missing * (self.graph.degrees[rows] == 0)[:, None]
        return Gaps(self.points[rows], missing, self.preparation.edges)

    def predict_codes(self, nodes: Array, codes: Array, shares: Mapping[int, float]) -> Array:
        """The classes alone, for trials, which need nothing else of a fit."""
        sample, nodes, codes = self.sample(nodes, codes, codes)
        return sample.predict_codes(nodes, codes, shares)
