"""The scores that RLS gives, the interface of whatever solves for them, and predictions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Protocol

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.rls import System
from gbflow.model.geometry import Geometry
from gbflow.model.recipe import Auto

UNREACHED = -1
TIE = 1e-9  # a relative margin that rounding could have made
REVIEWS = np.array(["", "unsure", "unfamiliar", "incomplete"], dtype=object)
UNSURE_BELOW = 0.6  # about where a row is as likely wrong as right
UNFAMILIAR_BELOW = 0.5


@dataclass(frozen=True, eq=False)
class Solution:
    """Scores at every node, with the kernel and the linear system from before any refining."""

    scores: Array  # (n, outputs)
    reached: Array  # (n,); whether any label has a say at the node
    nodes: Array
    targets: Array
    kernel: Kernel  # before any feature map was learned
    system: System
    recipe: Auto | None = None  # like the next, None under a kernel of the user's
    geometry: Geometry | None = None
    notes: tuple[str, ...] = ()  # what the fit found, in sentences
    unrefined: Array | None = None  # the scores that `held_out` is comparable with, if not `scores`
    blended: Array | None = None  # `held_out`, if it is not the kernel's alone

    @cached_property
    def codes(self) -> Array:
        """Each node's class, or UNREACHED where no label has a say or the best two tie."""
        best = self.scores.max(axis=1, keepdims=True)
        rivals = (self.scores >= best - TIE * np.abs(best)).sum(axis=1)
        return np.where(self.reached & (rivals == 1), self.scores.argmax(axis=1), UNREACHED)

    @property
    def first_scores(self) -> Array:
        return self.scores if self.unrefined is None else self.unrefined

    @cached_property
    def held_out(self) -> Array:
        """Each labelled node's scores from the other labels, before any refining."""
        if self.blended is not None:
            return self.blended
        return self.system.leave_one_out(self.targets, balanced=self.recipe is not None)


class Learner(Protocol):
    """Holds all that needs no labels, so that many fits can share it."""

    @property
    def graph(self) -> Graph: ...

    def classify(
        self, nodes: Array, codes: Array, classes: int, shares: Mapping[int, float] | None = None
    ) -> Solution:
        """`shares` are those of the classes whose size the user knows."""

    def regress(self, nodes: Array, values: Array) -> Solution: ...

    def mark(self, nodes: Array, marks: Array) -> Solution:
        """Several classes a row: `marks` are 1 for a class, 0 against it and -1 where unknown."""

    def unlabelled_kernel(self) -> Kernel:
        """The kernel to go by before there are any labels."""


@dataclass(frozen=True, eq=False)
class Predictions:
    labels: Array  # as the target encodes them; a class is UNREACHED where none can be decided
    probabilities: Array  # (rows, classes); values have no column
    familiarity: Array  # how like the labelled rows each row is, from 0 to 1
    incomplete: Array | None = field(default=None, kw_only=True)  # whether gaps left it in doubt
    of_set: Array | None = field(default=None, kw_only=True)  # the chance that it is all right

    @property
    def confidence(self) -> Array:
        return self.probabilities.max(axis=1, initial=0) if self.of_set is None else self.of_set

    @property
    def are_sets(self) -> bool:
        """Then a row's label is a mark for each class."""
        return self.of_set is not None

    @property
    def reached(self) -> Array:
        """Whether each row's class, or set of classes, was decided."""
        return (self.labels[:, 0] if self.are_sets else self.labels) != UNREACHED

    @property
    def memberships(self) -> tuple[Array, ...]:
        """A row and a class, for each class that a row has."""
        if self.are_sets:
            return np.nonzero(self.labels > 0)
        return np.flatnonzero(self.reached), self.labels[self.reached]

    @property
    def margin(self) -> Array:
        """From 0 to 1: how far the label is ahead of the next best."""
        if self.are_sets:
            # Doubt about a rare class counts for more. In sittings, that gains 3 of macro F1.
            chances = self.probabilities
            doubt = chances * (1 - chances) @ (chances.mean(axis=0) + 1e-3) ** -0.5
            return 1 - doubt / (doubt.max() or 1)
        second, first = np.partition(self.probabilities, -2, axis=1)[:, -2:].T
        return first - second

    @property
    def review(self) -> Array:
        """Why each row is worth a second look, as its place in REVIEWS."""
        unsure = self.confidence < UNSURE_BELOW
        reasons = np.where(self.familiarity < UNFAMILIAR_BELOW, 2, unsure).astype(np.int8)
        return reasons if self.incomplete is None else np.where(self.incomplete, 3, reasons)

    def take(self, rows: Array) -> "Predictions":
        return Predictions(**{name: own[rows] for name, own in self._arrays.items()})

    def put(self, rows: Array, other: "Predictions") -> None:
        """Overwrite these rows with all that both hold."""
        for name in self._arrays.keys() & other._arrays.keys():
            self._arrays[name][rows] = other._arrays[name]

    @property
    def _arrays(self) -> dict[str, Array]:
        arrays = {own.name: getattr(self, own.name) for own in fields(Predictions)}
        return {name: array for name, array in arrays.items() if array is not None}


def centred(marks: Array) -> Array:
    """Marks as targets around each class's share, and 0 where unknown."""
    return np.where(marks < 0, 0, marks - (marks > 0).sum(axis=0) / mark_weights(marks).sum(axis=0))


def mark_weights(marks: Array) -> Array:
    """Towards a class's share. An unknown mark is part of a no while the class is new.

    A class that was met once, in the first row that could have it, is not in every row.
    """
    return np.where(marks < 0, 1 / (1 + (marks > 0).sum(axis=0) ** 2), 1)


def best_classes(probabilities: Array) -> Array:
    """Each row's likeliest class, or UNREACHED where two tie."""
    best = probabilities.argmax(axis=1)
    rivals = probabilities >= np.take_along_axis(probabilities, best[:, None], 1) - TIE
    return np.where(np.count_nonzero(rivals, axis=1) > 1, UNREACHED, best)
