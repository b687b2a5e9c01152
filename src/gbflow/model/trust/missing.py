"""Allowing for gaps: a row is no surer than the rows that are like it in what it does have.

Its probabilities move towards theirs, by the share of the evidence that its gaps took away.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import expit, gammaln

from gbflow.arrays import Array, sampled
from gbflow.data.coordinates.gaps import UNSEEN, Gaps
from gbflow.machine import in_bands
from gbflow.model import tuning
from gbflow.model.solution import Predictions, best_classes

MEASURED_ROWS, DONORS = 2_000, 500  # enough to know an attribute's worth, and a class's share
BINS = 8  # of a number, so that a class may lie in the middle of its range
SURELY_AN_ANSWER = 0.25  # a blank that is less likely a gap is compared like any other value
COMMON_BLANK = 0.05  # of the fitted rows; then a new row with that blank finds its like among them
BAND_ROWS = 1_024


@dataclass(frozen=True, eq=False)
class Donors:
    """Some of the most complete fitted rows, which stand in for what another row lacks."""

    edges: Array
    worth: Array  # how much of the probabilities' variance each attribute explains by itself
    is_gap: Array  # the chance that an attribute's blank is a gap, and no answer in its own right
    is_level: Array  # whether its blank has a place of its own among the fitted rows
    points: Array
    probabilities: Array
    is_several: bool = False  # then each class is a question of its own
    fitted_lost: Array | None = None  # `lost` for every fitted row, if any had a gap

    @classmethod
    def fit(cls, fitted: Gaps, probabilities: Array, nodes: Array, labels: Array) -> Self:
        """The `labels` of the `nodes` are codes, or marks for several classes a row."""
        points, missing, edges = fitted
        rows = sampled(np.arange(len(points)), MEASURED_ROWS)
        lacking = np.zeros((len(rows), len(edges) - 1)) if missing is None else abs(missing[rows])
        worth = np.full(len(edges) - 1, tuning.LEAST_WORTH)
        for place in range(len(worth) if len(worth) > 1 else 0):
            has = rows[lacking[:, place] < 1]
            worth[place] += _explained(points[has, slice(*edges[place:][:2])], probabilities[has])
        lost = lacking @ worth / worth.sum()
        whole = lost <= max(np.quantile(lost, tuning.DONOR_SHARE), tuning.NEGLIGIBLE_GAP)
        rows = sampled(rows[whole & (lost < 1)] if lost.min() < 1 else rows, DONORS)
        is_gap, is_several = np.ones(len(worth)), labels.ndim > 1
        is_level = (np.diff(edges) > 1) & ((lacking == 1).mean(axis=0) >= COMMON_BLANK)
        donors = cls(edges, worth, is_gap, is_level, points[rows], probabilities[rows], is_several)
        if missing is None:
            return donors
        donors = replace(donors, is_gap=donors._gap_odds(points[nodes], missing[nodes], labels))
        return replace(donors, fitted_lost=donors.lost(missing))

    def lost(self, missing: Array) -> Array:
        """Each row's share of the evidence that is missing.

        Many slight attributes mostly repeat each other, so their shares add up slowly at first.
        """
        gaps = np.where(missing == UNSEEN, 1, missing * self.is_gap.astype(np.float32))
        shares = self.worth / self.worth.sum()
        return np.maximum(np.sqrt(gaps**2 @ shares**2), (gaps @ shares) ** 2)

    def allow(
        self, found: Predictions, rows: Gaps, relabel: Callable[[Array], Predictions] | None = None
    ) -> Predictions:
        """`relabel` labels new rows again, with their gaps filled from the donors."""
        if rows.missing is None:
            return found
        lost = self.lost(rows.missing)
        some = np.flatnonzero(lost > (0 if relabel else tuning.NEGLIGIBLE_GAP))
        likely, filled = self._like(rows.points[some], rows.missing[some])
        labels, chances, alike = (
            array.copy() for array in (found.labels, found.probabilities, found.familiarity)
        )
        if relabel and len(some):
            again = relabel(filled)
            chances[some], alike[some] = again.probabilities, again.familiarity
        kept = np.clip(1 - lost[some, None], 0, 1) ** tuning.GAP_POWER
        chances[some] = kept * chances[some] + (1 - kept) * likely
        if not self.is_several:
            labels[some] = best_classes(chances[some])
        incomplete = lost > tuning.NO_EVIDENCE
        incomplete[some] |= (lost[some] > tuning.MUCH_EVIDENCE) & (
            self._by_question(likely).max(axis=2).min(axis=1) < tuning.SETTLED
        )
        alike[incomplete] = 1  # it is not known to be unlike anything
        return Predictions(labels, chances, alike, incomplete=incomplete)

    def _like(self, points: Array, missing: Array) -> tuple[Array, Array]:
        """The probabilities of the donors that are near in the rest, and the points filled in."""
        gaps = np.where(missing == UNSEEN, 1, missing * (self.is_gap > SURELY_AN_ANSWER))
        widths = np.diff(self.edges)
        centre = self.points.mean(axis=0, dtype=float)
        spreads = np.add.reduceat(self.points.var(axis=0, dtype=float), self.edges[:-1])
        scales = tuning.DONOR_SHARPNESS * self.worth / np.where(spreads > 1e-12, spreads, np.inf)
        donors = (self.points - centre).astype(np.float32)
        powers, kth = np.hstack([-2 * donors, donors**2]).T, min(tuning.FEWEST_DONORS, len(donors))
        likely, filled = np.empty((len(points), self.probabilities.shape[1])), points.copy()

        def fill(band: slice) -> None:
            seen = np.repeat(scales * (1 - gaps[band]), widths, axis=1)
            own = np.clip(points[band] - centre, -1e6, 1e6)
            squares = np.hstack([seen * own, seen], dtype=np.float32) @ powers
            squares -= squares.min(axis=1, keepdims=True)
            reach = np.maximum(np.partition(squares, kth - 1, axis=1)[:, kth - 1 : kth], 1)
            weights = np.exp(-squares / reach, dtype=float)
            weights /= weights.sum(axis=1, keepdims=True)
            likely[band] = weights @ self.probabilities
            # The mean of several categories or texts would be none of them.
            is_number = np.repeat(widths == 1, widths)
            guess = np.where(is_number, weights @ self.points, self.points[squares.argmin(axis=1)])
            is_lacking = (gaps[band] > 0.5) & (~self.is_level | (missing[band] == UNSEEN))
            filled[band] = np.where(np.repeat(is_lacking, widths, axis=1), guess, points[band])

        in_bands(fill, len(points), BAND_ROWS)
        return likely, filled

    def _gap_odds(self, points: Array, missing: Array, labels: Array) -> Array:
        """Whether the labelled rows with each blank have the classes that their other attributes
        suggest, or classes of their own: a blank "reason for leaving" means that someone stayed.
        """
        chances, blank = self._by_question(self._like(points, missing)[0]), missing > 0.5
        even = 1 / chances.shape[2]
        codes = (1 - (labels > 0)) if self.is_several else labels[:, None]
        answers = np.eye(chances.shape[2])[codes]
        own = (chances * answers).sum(axis=2)
        as_gap = np.log(own + tuning.WRONG_LABELS * (even - own)).sum(axis=1) @ blank
        counts = np.tensordot(blank.T, answers, 1)
        as_answer = (gammaln(counts + even) - gammaln(even)).sum(axis=2)
        as_answer -= gammaln(counts.sum(axis=2) + 1)
        return expit(tuning.GAP_ODDS + as_gap - as_answer.sum(axis=1))

    def _by_question(self, chances: Array) -> Array:
        """Rows × questions × answers: which class, or else whether each class."""
        return np.stack([chances, 1 - chances], axis=2) if self.is_several else chances[:, None]


def _explained(values: Array, probabilities: Array) -> float:
    """R² by leave-one-out, of a ridge regression on an attribute's coordinates or bins."""
    if len(values) < 3:
        return 0
    if values.shape[1] == 1:
        cuts = np.quantile(values, np.arange(1, BINS) / BINS)
        values = np.eye(2 * BINS)[(values > cuts).sum(axis=1) + (values >= cuts).sum(axis=1)]
    values, targets = values - values.mean(axis=0), probabilities - probabilities.mean(axis=0)
    basis, sizes, _ = np.linalg.svd(values, full_matrices=False)
    basis = basis * sizes / np.sqrt(sizes**2 + (sizes**2).sum() / len(values) + 1e-30)
    leverage = np.minimum((basis**2).sum(axis=1, keepdims=True) + 1 / len(values), 0.999)
    errors = (targets - basis @ (basis.T @ targets)) / (1 - leverage)
    return float(max(1 - (errors**2).sum() / ((targets**2).sum() + 1e-12), 0))
