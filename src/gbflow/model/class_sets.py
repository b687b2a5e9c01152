"""The target for several classes a row."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import expit

from gbflow.arrays import Array
from gbflow.data.coordinates.gaps import Gaps
from gbflow.data.label_sets import classes_in, marks_of, rarest_class
from gbflow.errors import warn
from gbflow.machine import require_memory
from gbflow.model import tuning
from gbflow.model.learners import Model, Sample
from gbflow.model.predictor.sets import SetPredictor
from gbflow.model.solution import UNFAMILIAR_BELOW, UNREACHED, Predictions, Solution
from gbflow.model.targets import TWINS_AGREE, Labels, SetOdds, Solved
from gbflow.model.trust.decision import Decision, chance_of, log_odds
from gbflow.model.trust.familiarity import familiarity
from gbflow.model.trust.missing import Donors
from gbflow.model.trust.outlook import Outlook
from gbflow.model.trust.set_figures import assessed_sets, set_outlook
from gbflow.model.trust.track_record import TrackRecord


@dataclass(frozen=True, eq=False)
class ClassSets(Labels):
    """A label has a mark for each of the `names`: 1 for it, 0 against it, and -1 for unknown."""

    @classmethod
    def of_marks(cls, marks: Array, names: Sequence[object] | Array) -> Self:
        nodes = np.flatnonzero((marks >= 0).any(axis=1))
        return cls(len(marks), nodes, marks[nodes].astype(np.int8), np.asarray(names))

    @classmethod
    def of_names(
        cls,
        size: int,
        labels: Mapping[int, str],
        offered: Mapping[int, str],
        record: TrackRecord | None = None,
    ) -> Self:
        """A class that was not `offered` for a row is unknown there. By default all were."""
        nodes, names = sorted(labels), classes_in(labels.values())
        marks = marks_of([labels[row] for row in nodes], names)
        partly = [place for place, row in enumerate(nodes) if offered.get(row)]
        is_known = marks[partly] | marks_of([offered[nodes[place]] for place in partly], names)
        marks[partly] = np.where(is_known, marks[partly], -1)
        return cls(size, np.array(nodes, np.intp), marks, np.array(names, object), record=record)

    @property
    def is_learnable(self) -> bool:
        return bool(((self.labels == 0).any(axis=0) & (self.labels == 1).any(axis=0)).any())

    @property
    def strata(self) -> Array:
        return rarest_class(self.labels)

    def solve(self, model: Model, sample: Sample) -> Solved:
        size, count = model.graph.n_nodes, len(self.names)
        require_memory(6 * 8 * size * count, f"{count:,} classes on {size:,} nodes", "Merge some.")
        if model.class_shares:
            warn("class_shares is for one class a row, and was not used.")
        once = sample.told_once(self.nodes, self.labels) if model.is_default else slice(None)
        solution = sample.learner.mark(self.nodes[once], self.labels[once])
        marks = self._marks_of(solution)
        odds, held_out = log_odds(solution, marks)
        found, donors = self._smooth(model, sample, solution, expit(odds))
        unlabelled = np.delete(np.arange(self.size), self.nodes)
        decision = Decision.fit(found.probabilities, marks)
        rest, held_out = decision(found, solution.reached).take(unlabelled), expit(held_out)
        figure, decision, alone = assessed_sets(decision, rest, held_out, marks, self.record)
        smooth = decision(found, solution.reached)
        return Solved(
            solution,
            deepcopy(smooth),
            figure,
            smooth=smooth,
            own_confidence=alone(found, solution.reached).confidence,
            donors=donors,
            set_odds=SetOdds(odds, held_out, decision),
        )

    def extend(self, model: Model, sample: Sample, solved: Solved) -> Solved:
        assert sample.all_points is not None and solved.smooth
        # Without the given labels, or a row with the same attributes would be as sure as they are.
        predictor = self.predictor(model, sample, solved._replace(predictions=solved.smooth))
        found = predictor.label(sample.all_points, model.missing)
        found.put(sample.rows, solved.predictions)
        return Solved(sample.extended(solved.solution), found, solved.assessment)

    def blank(self) -> Predictions:
        shape = self.size, len(self.names)
        blanks = np.full(shape, UNREACHED, np.int8), np.zeros(shape), np.ones(self.size)
        return Predictions(*blanks, of_set=np.zeros(self.size))

    def keep_given(self, predictions: Predictions) -> None:
        """An unknown mark is predicted only if it is likelier than not, as someone saw the row."""
        nodes, known = self.nodes, self.labels >= 0
        chances = np.where(known, self.labels, predictions.probabilities[nodes])
        predictions.labels[nodes], predictions.probabilities[nodes] = chances > 0.5, chances
        predictions.confidence[nodes] = chance_of(chances > 0.5, chances)
        predictions.familiarity[nodes] = 1
        if predictions.incomplete is not None:
            predictions.incomplete[nodes] = False

    def completed(self, labels: Array) -> Array:
        return np.asarray(((labels[self.nodes] > 0) & (self.labels < 0)).any(axis=1))

    def is_decided(self, solved: Solved) -> Array:
        return solved.predictions.reached

    def decode(self, labels: Array) -> Array:
        return labels.astype(int)

    def score(self, predicted: Array, weights: Array | None) -> float:
        return float(np.average(self.agree(predicted), weights=weights))

    def agree(self, predicted: Array) -> Array:
        """Whether all the known marks of each label were predicted."""
        return ((predicted == self.labels) | (self.labels < 0)).all(axis=1)

    def predictor(self, model: Model, sample: Sample, solved: Solved) -> SetPredictor:
        assert solved.set_odds and solved.smooth
        (odds, _, decision), donors = solved.set_odds, solved.donors
        if not donors and (gaps := model.gaps_among(sample.rows)):
            donors = self._donors(gaps, solved.solution, solved.smooth.probabilities)
        return SetPredictor.of(
            model, sample, self.names, solved.predictions, odds, decision, donors
        )

    def outlook(self, found: Predictions, nodes: Array, accuracy: float, solved: Solved) -> Outlook:
        assert solved.set_odds
        held_out, marks = solved.set_odds.held_out, self._marks_of(solved.solution)
        guessed = solved.set_odds.decision.marks(held_out)
        return set_outlook(found, nodes, accuracy, marks, held_out, guessed)

    def shares(self, labels: Array) -> Array:
        return (labels > 0).sum(axis=0) / max((labels[:, 0] >= 0).sum(), 1)

    def sides(self, name: Any) -> tuple[Array, Array]:
        marks = self.labels[:, self.names.tolist().index(name)]
        return self.nodes[marks == 1], self.nodes[marks == 0]

    def to_ask_again(self, probabilities: Array) -> Array:
        """The labelled rows that may well have a class which came later, likeliest first."""
        chances = np.where(self.labels < 0, probabilities[self.nodes], 0).max(axis=1, initial=0)
        order = np.argsort(-chances, kind="stable")
        return self.nodes[order[chances[order] >= tuning.ASKED_AGAIN_FROM]]

    def _marks_of(self, solution: Solution) -> Array:
        return self.labels[np.searchsorted(self.nodes, solution.nodes)]

    def _donors(self, gaps: Gaps, solution: Solution, chances: Array) -> Donors:
        return Donors.fit(gaps, chances, solution.nodes, self._marks_of(solution))

    def _smooth(
        self, model: Model, sample: Sample, solution: Solution, chances: Array
    ) -> tuple[Predictions, Donors | None]:
        """The probabilities, with unfamiliar rows, gaps and repeated texts allowed for."""
        alike, shares, donors = familiarity(solution), chances.mean(axis=0), None
        chances = shares + np.minimum(alike / UNFAMILIAR_BELOW, 1)[:, None] * (chances - shares)
        found = Predictions(chances, chances, alike)
        if (gaps := model.gaps_among(sample.rows, solution)) and gaps.missing is not None:
            donors = self._donors(gaps, solution, chances)
            found = donors.allow(found, gaps)
        if (twins := sample.text_twins) is not None and model.is_default:
            yes, known = np.zeros((2, twins.max() + 1, len(self.names)))
            np.add.at(yes, twins[self.nodes], self.labels > 0)
            np.add.at(known, twins[self.nodes], self.labels >= 0)
            own = 1 / TWINS_AGREE - 1  # what the model's own view counts for, in twins
            found.probabilities[:] = (yes[twins] + own * found.probabilities) / (known[twins] + own)
            found.familiarity[known[twins].any(axis=1)] = 1
        return found, donors
