"""A finished fit, and the one function that makes it."""

import warnings
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from gbflow.arrays import Array
from gbflow.data.label_sets import NONE, coded
from gbflow.errors import GBFlowWarning, warn
from gbflow.machine import reproducible_blas
from gbflow.method.rls import stratified_folds
from gbflow.model.class_sets import ClassSets
from gbflow.model.learners import Model, Sample
from gbflow.model.predictor.file import SavedModel
from gbflow.model.questions import Suggestions, suggest_labels
from gbflow.model.solution import UNFAMILIAR_BELOW, Predictions, Solution
from gbflow.model.targets import Classes, Labels, Solved, Target
from gbflow.model.trust.assessment import Assessment
from gbflow.model.trust.outlook import Outlook
from gbflow.model.trust.validation import (
    FOLDS,
    Refit,
    Suspects,
    Validation,
    suspect_labels,
    validate,
)

STRAYS = 0.005  # of the rows; so few unfamiliar ones are marked, but are no news

Kind = TypeVar("Kind", bound=Target)
Named = TypeVar("Named", bound=Labels)


@dataclass(frozen=True, eq=False)
class Fit(Generic[Kind]):
    """Its row numbers are the data set's, whether or not it was fitted on a sample."""

    model: Model
    target: Kind
    predictions: Predictions
    decided: Array  # whether each row got a label
    solution: Solution | None  # like the next, None until there is something to learn
    assessment: Assessment | None
    sample: Sample
    _seen: Kind  # the target and the result as the sample numbers them
    _solved: Solved | None

    @property
    def labels(self) -> Array:
        return self.predictions.labels

    @property
    def probabilities(self) -> Array:
        return self.predictions.probabilities

    @cached_property
    def review(self) -> Array:
        """Why each predicted row is worth a second look, as its place in REVIEWS."""
        reasons = self.predictions.review * bool(self.solution)
        reasons[self.target.nodes] = self.target.completed(self.labels)  # 1 is "unsure"
        return reasons

    def questions(self, count: int, unwanted: Collection[int] = ()) -> Suggestions:
        """The rows whose labels would help most, other than the `unwanted`."""
        solution, predictions = self._solved[:2] if self._solved else (None, None)
        barred = np.flatnonzero(np.isin(self.sample.rows, list(unwanted)))
        found = suggest_labels(self.sample, self._seen.nodes, solution, predictions, count, barred)
        nodes = self.sample.rows[found.nodes]
        return replace(found, nodes=nodes, confidence=self.own_confidence(nodes))

    def own_confidence(self, rows: Array) -> Array:
        """From the labels alone. This is what later answers are compared with."""
        stated, ranked = self._confidences
        return np.interp(stated[rows], ranked[0], ranked[1]) if ranked else stated[rows]

    @cached_property
    def _confidences(self) -> tuple[Array, list[Array]]:
        """The stated ones; and in order, those with the track record and those without it."""
        stated, solved = self.predictions.confidence, self._solved
        if not solved or not solved.smooth or solved.own_confidence is None:
            return stated, []
        # The track record moves the confidences, but hardly their order.
        return stated, [np.sort(solved.smooth.confidence), np.sort(solved.own_confidence)]

    @cached_property
    def coded(self: "Fit[Named]") -> tuple[list[str], Array]:
        """The labels as text, and each row's place among those: -1 where it has none."""
        names, codes = coded(list(map(str, self.target.names.tolist())), self.labels)
        if not len(self.target.names) and len(self.target.nodes):  # every label says "none"
            names, codes[self.target.nodes] = [NONE], 0
        return names, codes

    @cached_property
    def outlook(self: "Fit[Named]") -> Outlook:
        """Each class's size, and how much is still wrong."""
        assert self.assessment and self._solved
        accuracy, nodes = self.assessment.accuracy, self.target.nodes
        return self._seen.outlook(self.predictions, nodes, accuracy, self._solved)

    def suspects(self) -> Suspects:
        """The given labels that are probably wrong. Sets of classes are not checked."""
        assert self._solved
        if not isinstance(self.target, Classes):
            return Suspects(np.empty(0, int), np.empty(0, int))
        found = suspect_labels(self._solved.solution, self._refit(self.target))
        return replace(found, nodes=self.sample.rows[found.nodes])

    def validation(self, folds: int | None) -> Validation:
        assert self._solved
        if isinstance(self.target, ClassSets):
            return _validated_sets(self.model, self.target, folds or FOLDS)
        assert isinstance(self.target, Classes)
        refit, rows = self._refit(self.target), self.sample.rows
        found = validate(self.sample.learner, self._solved.solution, refit, folds)
        return replace(found, nodes=rows[found.nodes], contradicted=rows[found.contradicted])

    @cached_property
    def predictor(self) -> Any:
        """What labels new rows. Its type is the target's affair."""
        assert self._solved
        with reproducible_blas():
            return self._seen.predictor(self.model, self.sample, self._solved)

    def saved(self) -> SavedModel:
        """The content of model.h5."""
        if self.solution is None:
            return SavedModel()
        return SavedModel.of(self.predictor, self.assessment, self.solution.recipe)

    def _refit(self, target: Classes) -> Refit:
        alone, told = replace(self.sample, all_points=None), target.told_shares(self.model)
        return lambda nodes, codes: alone.predict_codes(nodes, codes, told)


def fit(model: Model, target: Kind, keep_given: bool = True) -> Fit[Kind]:
    """Label every row. Without `keep_given`, the scores may overrule a given label."""
    sample, nodes, labels = model.sample(target.nodes, target.labels, target.strata)
    seen = replace(target, size=len(sample.rows), nodes=nodes, labels=labels)
    if not target.is_learnable:
        blank, given = target.blank(), np.isin(np.arange(target.size), target.nodes)
        target.keep_given(blank)
        return Fit(model, target, blank, given, None, None, sample, seen, None)
    whole = solved = seen.solve(model, sample)
    if keep_given:
        seen.keep_given(solved.predictions)
    if not sample.is_whole:
        whole = target.extend(model, sample, solved)
        solved = solved._replace(extension=whole.extension)
        target.keep_given(whole.predictions)
    solution, predictions, assessment = whole[:3]
    decided = target.is_decided(whole)
    _warn_of_strays(decided, predictions.familiarity)
    return Fit(model, target, predictions, decided, solution, assessment, sample, seen, solved)


def sets_from(model: Model, target: ClassSets, shown: Array) -> Array:
    """Every row's marks from some of the labels, for a trial or a validation."""
    with warnings.catch_warnings(action="ignore", category=GBFlowWarning):
        some = replace(target, nodes=target.nodes[shown], labels=target.labels[shown])
        return fit(model, some).labels


def _validated_sets(model: Model, target: ClassSets, folds: int) -> Validation:
    predicted, nodes = np.empty_like(target.labels), target.nodes
    for hidden in stratified_folds(target.strata, folds):
        predicted[hidden] = sets_from(model, target, ~hidden)[nodes[hidden]]
    right = target.agree(predicted)
    return Validation(nodes, target.labels, predicted, right, nodes[:0], f"{folds}-fold")


def _warn_of_strays(decided: Array, familiarity: Array) -> None:
    size, unfamiliar = len(decided), np.count_nonzero(familiarity[decided] < UNFAMILIAR_BELOW)
    if unreached := size - np.count_nonzero(decided):
        warn(
            f"{unreached:,} of {size:,} nodes are unreached: no label has a say there, or the "
            "classes tie. They are left unlabelled. Label a node in each part of the graph."
        )
    if unfamiliar > STRAYS * size:
        warn(
            f"{unfamiliar:,} of {size:,} rows are unlike every labelled row, and are marked "
            "unfamiliar. They may be of a class that has no label yet. Label the suggested rows "
            "to find out."
        )
