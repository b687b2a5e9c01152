"""What is kept of a fit in order to label new rows."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from gbflow.arrays import Array, Sparse
from gbflow.data.coordinates.gaps import Gaps
from gbflow.data.coordinates.preparation import Preparation
from gbflow.errors import InputError
from gbflow.model.learners import Model, Sample
from gbflow.model.predictor.drift import Baseline, Tally
from gbflow.model.predictor.extension import Extension, probed_rows
from gbflow.model.predictor.links import LinkRule, Nodes
from gbflow.model.recipe import Auto
from gbflow.model.solution import Predictions, best_classes
from gbflow.model.trust.missing import Donors

FAITHFUL = 0.85  # the agreement below which attributes alone do not carry the model
FAITHFUL_WITHOUT_LINKS = 0.95  # where giving the edges is an easy remedy


@dataclass(frozen=True, eq=False)
class NewRows(Predictions):
    tally: Tally | None  # for `Predictor.warnings`; None without attributes


@dataclass(frozen=True, eq=False)
class Predictor:
    """The fitted rows, or a large table's sample, with the probabilities that they got."""

    classes: Array
    probabilities: Array
    familiarity: Array
    preparation: Preparation | None
    extension: Extension | None = None  # like the next two, None without attributes
    baseline: Baseline | None = None
    agreement: float | None = None  # the share of fitted rows that keep their label as new rows
    links: LinkRule | None = None  # for a graph that was not built from the attributes
    whole: bool = True  # whether every row of the fit is here
    # Without the given labels put back, whose noise would pass to the new rows near them.
    smooth: Array | None = None
    donors: Donors | None = None

    @classmethod
    def fit(
        cls,
        model: Model,
        sample: Sample,
        predictions: Predictions,
        smooth: Array,
        classes: Array,
        recipe: Auto | None,
        extension: Extension | None,
        donors: Donors | None,
    ) -> Self:
        """From the predictions at the sample's rows, and their extension if there is one yet."""
        graph, points, fitted = sample.learner.graph, sample.points, predictions.probabilities
        probed = probed_rows(len(fitted))
        baseline, agreement, links = None, None, None
        own = np.full_like(fitted[probed], 1 / len(classes))
        if points is not None:
            extension = extension or Extension.fit(points, smooth)
            left_out = extension.interpolation.from_others(probed, smooth)
            own, baseline = left_out.values[0], Baseline.fit(points, left_out.distance)
            agreement = _agreement(own, smooth[probed])
        if points is None or not graph.built_from(points):
            nodes = Nodes(fitted, np.empty((len(fitted), 0)) if points is None else points)
            named = list(map(str, model.ids)) if model.ids else None
            if points is None and not (recipe and recipe.links == "two_steps"):
                links = LinkRule.following(named, nodes)
            else:
                links = LinkRule.fit(named, graph.adjacency, nodes, probed, own)
        kept = extension, baseline, agreement, links, sample.is_whole, smooth, donors
        return cls(classes, fitted, predictions.familiarity, model.preparation, *kept)

    @cached_property
    def fitted(self) -> Predictions:
        return Predictions(best_classes(self.probabilities), self.probabilities, self.familiarity)

    def label(self, points: Array, missing: Array | None = None) -> NewRows:
        """New rows, by their coordinates and gaps. No row's prediction depends on the others."""
        assert self.extension is not None
        assert self.baseline is not None
        smooth = self.probabilities if self.smooth is None else self.smooth
        fitted = replace(self.fitted, probabilities=smooth)
        found, carried = self.extension(points, fitted)
        if self.donors:
            rows = Gaps(points, missing, self.donors.edges)
            found = self.extension.with_gaps(found, fitted, rows, self.donors, carried)
        copies = self.extension.copies(carried, missing, self.donors)
        if len(copies):  # they get what the fit gave
            chances = self.extension.among_copies(self.probabilities, carried, copies)
            found.probabilities[copies], found.labels[copies] = chances, best_classes(chances)
        return NewRows(**vars(found), tally=self.baseline.tally(points, carried.distance))

    def label_nodes(
        self, points: Array | None, edges: Sparse, missing: Array | None = None
    ) -> NewRows:
        """New nodes. Row i of `edges` joins new node i to the fitted nodes, then to the new."""
        links, count = self._links(), edges.shape[0]
        if points is not None and len(points) != count:
            raise InputError(f"There are {len(points):,} new rows, but {count:,} new nodes.")
        if points is None or not count:
            undecided = np.full((count, len(self.classes)), 1 / len(self.classes))
            own = Nodes(undecided, np.empty((count, links.points.shape[1])))
            probabilities = links.label(edges, own, self.probabilities)
            reached = np.ptp(probabilities, axis=1) > 0
            return NewRows(best_classes(probabilities), probabilities, reached * 1.0, None)
        alone = self.label(points, missing)
        probabilities = links.label(edges, Nodes(alone.probabilities, points), self.probabilities)
        if alone.incomplete is not None:
            alone.incomplete[edges.sum(axis=1) > 0] = False
        return replace(alone, labels=best_classes(probabilities), probabilities=probabilities)

    def node_ids(self) -> list[str]:
        """The names of a network's fitted nodes."""
        return self._links().ids or [str(row + 1) for row in range(len(self.probabilities))]

    def beside_fitted(self, new: NewRows, nodes: Array) -> NewRows:
        """The predictions at `nodes`, which count through the fitted nodes and then the new."""
        old, blank = self.fitted, np.zeros(len(self.familiarity), bool)

        def both(name: str) -> Any:
            first, second = getattr(old, name), getattr(new, name)
            if second is None:
                return None
            return np.concatenate([blank if first is None else first, second])[nodes]

        return NewRows(**{name: both(name) for name in vars(old)}, tally=new.tally)

    def warnings(self, tally: Tally | None, with_edges: bool = False) -> list[str]:
        """What to tell of all the new rows together, given the sum of their tallies."""
        if tally is None or self.baseline is None or self.preparation is None:
            return []
        drift = self.baseline.drift(tally, self.preparation.blocks)
        found = [drift] if drift else []
        least = FAITHFUL_WITHOUT_LINKS if self.links else FAITHFUL
        if tally.unseen and not with_edges and (self.agreement or 0) < least:
            remedy = "Give the new nodes' edges too, or fit" if self.links else "It is safer to fit"
            found.append(
                f"From their attributes alone, only {self.agreement:.0%} of the fitted rows would "
                f"get the label that the fit gave them. {remedy} again with the new rows included."
            )
        return found

    def _links(self) -> LinkRule:
        if self.links is None:
            raise InputError(
                "The model was fitted on a table, not a network, so it takes no edges."
            )
        return self.links


def _agreement(found: Array, fitted: Array) -> float:
    """Each row counts by its margin, since one that the fit barely decided says little."""
    margins = np.diff(np.sort(fitted, axis=1)[:, -2:])[:, 0] + 1e-12
    return float(np.average(found.argmax(axis=1) == fitted.argmax(axis=1), weights=margins))
