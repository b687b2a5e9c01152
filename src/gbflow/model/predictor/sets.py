"""What is kept of a fit with several classes a row, in order to label new rows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import expit

from gbflow.arrays import Array, Sparse
from gbflow.data.coordinates.gaps import Gaps
from gbflow.errors import InputError
from gbflow.method.graphs.interpolation import Carried, Interpolation
from gbflow.model.learners import Model, Sample
from gbflow.model.predictor.drift import Baseline
from gbflow.model.predictor.extension import Extension, probed_rows
from gbflow.model.predictor.links import MOST_HOPS, LinkRule, Nodes, neighbours_mean
from gbflow.model.predictor.model import NewRows, Predictor
from gbflow.model.solution import Predictions
from gbflow.model.trust.decision import Decision
from gbflow.model.trust.missing import Donors

RIDGE = 1e-3  # of a coordinate's mean variance


@dataclass(frozen=True, eq=False, kw_only=True)
class SetPredictor(Predictor):
    """`smooth` has log odds. A new row gets their linear trend, and its neighbours' remainder.

    A neighbour may share one class and not the next, so the neighbours alone would not do.
    """

    decision: Decision
    marks: Array  # of the fitted rows
    slopes: Array | None = None  # (coordinates, classes). With the next, None without attributes
    remainder: Array | None = None
    trust_in_links: Array | None = None  # the weights of a node's own odds and its neighbours'

    @classmethod
    def of(
        cls,
        model: Model,
        sample: Sample,
        classes: Array,
        found: Predictions,
        odds: Array,
        decision: Decision,
        donors: Donors | None,
    ) -> "SetPredictor":
        graph, points, probed = sample.learner.graph, sample.points, probed_rows(len(odds))
        fitted = cls(
            classes,
            found.probabilities,
            found.familiarity,
            model.preparation,
            whole=sample.is_whole,
            smooth=odds,
            donors=donors,
            decision=decision,
            marks=found.labels,
        )
        centred = odds - odds.mean(axis=0)
        own = np.zeros_like(centred[probed])
        if points is not None:
            near = Interpolation.fit(points, centred)
            scaled = (points - near.centre) / near.unit
            ridge = RIDGE * len(scaled) / scaled.shape[1] * np.eye(scaled.shape[1])
            slopes = np.linalg.solve(scaled.T @ scaled + ridge, scaled.T @ centred)
            remainder = odds - scaled @ slopes
            left_out = near.from_others(probed, remainder)
            own = scaled[probed] @ slopes + left_out.values[0] - odds.mean(axis=0)
            again, first = (decision.marks(expit(o + odds.mean(0))) for o in (own, centred[probed]))
            fitted = replace(
                fitted,
                extension=Extension(near, np.zeros(len(classes))),
                baseline=Baseline.fit(points, left_out.distance),
                agreement=float(2 * (again & first).sum() / max(again.sum() + first.sum(), 1)),
                slopes=slopes,
                remainder=remainder,
            )
        if points is not None and graph.built_from(points):
            return fitted
        heard = neighbours_mean(graph.adjacency[probed], centred)
        opinions = np.column_stack([own.ravel(), heard.ravel()])
        nodes = Nodes(odds, np.empty((len(odds), 0)))
        return replace(
            fitted,
            links=LinkRule.following(list(map(str, model.ids)) if model.ids else None, nodes),
            trust_in_links=np.linalg.lstsq(opinions, centred[probed].ravel())[0],
        )

    @cached_property
    def fitted(self) -> Predictions:
        found = self.decision(Predictions(self.marks, self.probabilities, self.familiarity))
        return replace(found, labels=self.marks)

    def label(self, points: Array, missing: Array | None = None) -> NewRows:
        assert self.extension and self.baseline
        found, carried = self._extended(points)
        if self.donors:
            rows = Gaps(points, missing, self.donors.edges)
            found = self.donors.allow(found, rows, lambda filled: self._extended(filled)[0])
        copies = self.extension.copies(carried, missing, self.donors)
        chances = self.extension.among_copies(self.probabilities, carried, copies)
        found.probabilities[copies] = chances
        found, nearest = self.decision(found), carried.nearest[copies]
        # Fitted rows with the same attributes may differ in their labels. Then none speaks for all.
        agree = np.isclose(chances, self.probabilities[nearest]).all(axis=1)
        found.put(copies[agree], self.fitted.take(nearest[agree]))
        found.probabilities.clip(1e-12, 1 - 1e-12, found.probabilities)  # as scikit-learn expects
        return NewRows(**vars(found), tally=self.baseline.tally(points, carried.distance))

    def label_nodes(
        self, points: Array | None, edges: Sparse, missing: Array | None = None
    ) -> NewRows:
        self._links()
        assert self.smooth is not None and self.trust_in_links is not None
        count, mean = edges.shape[0], self.smooth.mean(axis=0)
        if points is not None and len(points) != count:
            raise InputError(f"There are {len(points):,} new rows, but {count:,} new nodes.")
        own = np.zeros((count, len(mean)))
        found = NewRows(own, expit(own + mean), np.ones(count), None)
        if points is not None and count:
            found = self.label(points, missing)
            own = self._odds(points)[0] - mean
        odds = np.vstack([self.smooth - mean, own])
        heard = np.append(self.marks[:, 0] >= 0, np.full(count, points is not None))
        new, linked = slice(len(self.smooth), None), np.zeros(count, bool)
        for _ in range(MOST_HOPS):
            useful = edges @ sparse.diags_array(heard.astype(float))
            before, linked = linked, useful.sum(axis=1) > 0
            both = np.tensordot(self.trust_in_links, [own, neighbours_mean(useful, odds)], 1)
            odds[new][linked], heard[new] = both[linked], heard[new] | linked
            if (linked == before).all():
                break
        found.probabilities[linked] = expit(odds[new][linked] + mean)
        if found.incomplete is not None:
            found.incomplete[linked] = False
        return NewRows(**vars(self.decision(found, heard[new])))

    def _odds(self, points: Array) -> tuple[Array, Carried]:
        assert self.extension and self.slopes is not None and self.remainder is not None
        near = self.extension.interpolation
        carried = near(points, self.remainder, self.familiarity)
        return (points - near.centre) / near.unit @ self.slopes + carried.values[0], carried

    def _extended(self, points: Array) -> tuple[Predictions, Carried]:
        """Far from all fitted rows, a row is unfamiliar, and gets the classes' shares."""
        assert self.extension
        odds, carried = self._odds(points)
        trust, shares = self.extension.interpolation.trust(carried.distance), self._shares
        chances = shares + trust[:, None] * (expit(odds) - shares)
        return Predictions(chances, chances, carried.values[1] * trust), carried

    @cached_property
    def _shares(self) -> Array:
        return self.probabilities.mean(axis=0)
