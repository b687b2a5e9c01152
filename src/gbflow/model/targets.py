"""What a label is. A target holds the given labels, and all that depends on their kind."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import warn
from gbflow.machine import require_memory
from gbflow.model.class_shares import shares_by_code
from gbflow.model.learners import Model, Sample
from gbflow.model.predictor.extension import Extension
from gbflow.model.predictor.model import Predictor
from gbflow.model.predictor.values import ValuePredictor
from gbflow.model.solution import UNREACHED, Predictions, Solution
from gbflow.model.trust.assessment import Assessment
from gbflow.model.trust.decision import Decision
from gbflow.model.trust.missing import Donors
from gbflow.model.trust.outlook import Checks, Outlook, outlook
from gbflow.model.trust.probabilities import assessed
from gbflow.model.trust.track_record import TrackRecord

TWINS_AGREE = 0.9  # not 1: who gave the label may have known more than the text
OTHER_SHARE, FEW_ROWS = 1.5, 5  # off by this factor and this many rows, a share was not kept to


class SetOdds(NamedTuple):
    """What a fit with several classes a row keeps beside its predictions."""

    odds: Array  # the log odds of each class, at every row
    held_out: Array  # the probabilities at each label, without it
    decision: Decision


class Solved(NamedTuple):
    solution: Solution
    predictions: Predictions
    assessment: Assessment | None = None
    extension: Extension | None = None  # from a sample to the other rows
    smooth: Predictions | None = None  # from before the given labels were put back
    own_confidence: Array | None = None  # from the labels alone, without the track record
    donors: Donors | None = None  # if the sample has gaps
    set_odds: SetOdds | None = None


@dataclass(frozen=True, eq=False)
class Target(ABC):
    size: int  # of the data set, in rows
    nodes: Array  # the labelled rows
    labels: Array  # theirs, encoded

    @property
    def is_learnable(self) -> bool:
        return bool(len(self.nodes))

    @property
    def strata(self) -> Array:
        """Groups of the labels, of which a sample must keep each."""
        return np.zeros(len(self.nodes), dtype=int)

    def completed(self, labels: Array) -> Array:
        """Whether the predicted `labels` add something to each given one."""
        return np.zeros(len(self.nodes), bool)

    @abstractmethod
    def solve(self, model: Model, sample: Sample) -> Solved:
        """At the sample's rows, for a target that numbers its own as the sample does."""

    @abstractmethod
    def extend(self, model: Model, sample: Sample, solved: Solved) -> Solved:
        """From a large table's sample to all its rows."""

    def blank(self) -> Predictions:
        """For every row, while nothing can be learned."""
        return Predictions(np.full(self.size, np.nan), np.empty((self.size, 0)), np.ones(self.size))

    @abstractmethod
    def keep_given(self, predictions: Predictions) -> None:
        """Put the given labels back wherever the model overruled them."""

    @abstractmethod
    def is_decided(self, solved: Solved) -> Array:
        """Whether each row got a label."""

    @abstractmethod
    def decode(self, labels: Array) -> Array:
        """Encoded labels in the form in which Python gave them."""

    @abstractmethod
    def score(self, predicted: Array, weights: Array | None) -> float:
        """How well decoded predictions, one for each given label, agree with those."""

    @abstractmethod
    def predictor(self, model: Model, sample: Sample, solved: Solved) -> Any:
        """What labels new rows."""


@dataclass(frozen=True, eq=False)
class Labels(Target):
    """Of classes, whether one a row or several."""

    names: Array
    marker: Any = None  # the value that stands for "unlabelled" in Python, if one does
    record: TrackRecord | None = None  # of the predictions that came before some of the labels

    @abstractmethod
    def shares(self, labels: Array) -> Array:
        """Each class's share of the rows that have a label."""

    @abstractmethod
    def outlook(self, found: Predictions, nodes: Array, accuracy: float, solved: Solved) -> Outlook:
        """For the whole table and its labelled `nodes`, from the target of the sample."""

    @abstractmethod
    def sides(self, name: Any) -> tuple[Array, Array]:
        """The rows that are known to have the class, and those that are known to lack it."""

    def to_ask_again(self, probabilities: Array) -> Array:
        """Labelled rows of which more is to be known."""
        return np.empty(0, int)


@dataclass(frozen=True, eq=False)
class Classes(Labels):
    """One class a row, encoded as its place among the `names`."""

    @classmethod
    def of_codes(
        cls, codes: Array, names: Sequence[str], record: TrackRecord | None = None
    ) -> Self:
        """From each row's code, or -1."""
        nodes = np.flatnonzero(codes >= 0)
        return cls(len(codes), nodes, codes[nodes], np.array(names, dtype=object), None, record)

    @classmethod
    def of_names(
        cls, size: int, labels: Mapping[int, Any], record: TrackRecord | None = None
    ) -> Self:
        """From the class of each labelled row."""
        nodes = np.array(sorted(labels), dtype=np.intp)
        given = np.array([labels[row] for row in nodes.tolist()], dtype=object)
        names, codes = np.unique(given, return_inverse=True)
        return cls(size, nodes, codes, names, None, record)

    @property
    def is_learnable(self) -> bool:
        return len(self.names) > 1

    @property
    def strata(self) -> Array:
        return self.labels

    def told_shares(self, model: Model) -> dict[int, float]:
        return shares_by_code(model.class_shares, self.names.tolist())

    def solve(self, model: Model, sample: Sample) -> Solved:
        size, count, told = model.graph.n_nodes, len(self.names), self.told_shares(model)
        require_memory(5 * 8 * size * count, f"{count:,} classes on {size:,} nodes", "Merge some.")
        once = sample.told_once(self.nodes, self.labels) if model.is_default else slice(None)
        solution = sample.learner.classify(self.nodes[once], self.labels[once], count, told)
        gaps = model.gaps_among(sample.rows, solution)
        smooth, assessment, own, donors = assessed(solution, self.nodes, self.record, gaps)
        self._warn_of_other_shares(told, solution.codes)
        predictions = deepcopy(smooth)
        if model.is_default:
            self._follow_twins(sample.text_twins, predictions)
        return Solved(solution, predictions, assessment, None, smooth, own, donors)

    def extend(self, model: Model, sample: Sample, solved: Solved) -> Solved:
        assert sample.points is not None and sample.all_points is not None and solved.smooth
        extension = Extension.fit(sample.points, solved.smooth.probabilities)
        predictions, carried = extension(sample.all_points, solved.smooth, solved.solution.scores)
        if gaps := model.gaps_among(slice(None), solved.solution):
            donors = self._donors(model, sample, solved) if gaps.missing is not None else None
            predictions = extension.with_gaps(predictions, solved.smooth, gaps, donors, carried)
        self._follow_twins(model.twins, predictions)
        solution = sample.extended(solved.solution, carried)
        return Solved(solution, predictions, solved.assessment, extension)

    def blank(self) -> Predictions:
        chances = np.zeros((self.size, len(self.names)))
        return Predictions(np.full(self.size, UNREACHED), chances, np.ones(self.size))

    def keep_given(self, predictions: Predictions) -> None:
        predictions.labels[self.nodes] = self.labels
        predictions.probabilities[self.nodes] = self.labels[:, None] == np.arange(len(self.names))
        predictions.familiarity[self.nodes] = 1
        if predictions.incomplete is not None:
            predictions.incomplete[self.nodes] = False

    def is_decided(self, solved: Solved) -> Array:
        return solved.predictions.reached

    def decode(self, labels: Array) -> Array:
        unreached, decoded = labels == UNREACHED, self.names[labels]
        if unreached.any():
            fits = self.names.dtype.kind in "if" and isinstance(self.marker, int | float)
            decoded = decoded if fits else decoded.astype(object)
            decoded[unreached] = self.marker if fits else None
        return decoded

    def score(self, predicted: Array, weights: Array | None) -> float:
        return float(np.average(predicted == self.names[self.labels], weights=weights))

    def predictor(self, model: Model, sample: Sample, solved: Solved) -> Predictor:
        assert solved.smooth
        return Predictor.fit(
            model,
            sample,
            solved.predictions,
            solved.smooth.probabilities,
            self.names,
            solved.solution.recipe,
            solved.extension,
            self._donors(model, sample, solved),
        )

    def outlook(self, found: Predictions, nodes: Array, accuracy: float, solved: Solved) -> Outlook:
        checks = Checks.of(solved.solution, self.names, self.record)
        return outlook(found, self.names, nodes, accuracy, checks)

    def shares(self, labels: Array) -> Array:
        won = np.bincount(labels + 1, minlength=len(self.names) + 1)[1:]
        return won / max(won.sum(), 1)

    def sides(self, name: Any) -> tuple[Array, Array]:
        has = np.array([own == name for own in self.names.tolist()], bool)[self.labels]
        return self.nodes[has], self.nodes[~has]

    def _donors(self, model: Model, sample: Sample, solved: Solved) -> Donors | None:
        """New rows may have gaps where the fitted ones had none."""
        solution, gaps = solved.solution, model.gaps_among(sample.rows)
        if solved.donors or not gaps or not solved.smooth:
            return solved.donors
        codes = solution.targets.argmax(axis=1)
        return Donors.fit(gaps, solved.smooth.probabilities, solution.nodes, codes)

    def _follow_twins(self, twins: Array | None, predictions: Predictions) -> None:
        """A text is asked about once, so the rows that repeat it take its label, if it has one."""
        if twins is None:
            return
        pairs = np.unique(np.column_stack([twins[self.nodes], self.labels]), axis=0)
        pairs = pairs[np.bincount(pairs[:, 0])[pairs[:, 0]] == 1]
        code_of = np.full(twins.max() + 1, UNREACHED)
        code_of[pairs[:, 0]] = pairs[:, 1]
        rows = np.flatnonzero(code_of[twins] != UNREACHED)
        predictions.labels[rows], predictions.familiarity[rows] = code_of[twins[rows]], 1
        predictions.probabilities[rows] *= 1 - TWINS_AGREE
        predictions.probabilities[rows, predictions.labels[rows]] += TWINS_AGREE

    def _warn_of_other_shares(self, told: Mapping[int, float], labels: Array) -> None:
        for code, share in told.items():
            found = self.shares(labels)[code]
            low, high = sorted([share, found])
            if high > OTHER_SHARE * low and (high - low) * len(labels) > FEW_ROWS:
                warn(
                    f"A class was said to hold {share:.1%} of the rows, but the labels and the "
                    f"gaps between the rows give it {found:.1%}. Check class_shares."
                )


@dataclass(frozen=True, eq=False)
class Values(Target):
    """One real number a row."""

    def solve(self, model: Model, sample: Sample) -> Solved:
        return self._solved(sample.learner.regress(self.nodes, self.labels[:, None]))

    def extend(self, model: Model, sample: Sample, solved: Solved) -> Solved:
        return self._solved(sample.extended(solved.solution))

    def keep_given(self, predictions: Predictions) -> None:
        """A given value is taken for a noisy measurement, and is smoothed like the others."""

    def is_decided(self, solved: Solved) -> Array:
        return solved.solution.reached

    def decode(self, labels: Array) -> Array:
        return labels

    def score(self, predicted: Array, weights: Array | None) -> float:
        from sklearn.metrics import r2_score

        return float(r2_score(self.labels, predicted, sample_weight=weights))

    def predictor(self, model: Model, sample: Sample, solved: Solved) -> ValuePredictor:
        return ValuePredictor.fit(model, sample, solved.solution, float(self.labels.mean()))

    def _solved(self, solution: Solution) -> Solved:
        values = solution.scores[:, 0]
        predictions = Predictions(values, np.empty((len(values), 0)), np.ones(len(values)))
        return Solved(solution, predictions)
