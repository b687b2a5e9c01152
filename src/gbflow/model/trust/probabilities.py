"""From scores to class probabilities that agree with the expected accuracy.

The scores go through a softmax, at the temperature where the mean confidence equals that accuracy.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from gbflow.arrays import Array, sampled
from gbflow.data.coordinates.gaps import Gaps
from gbflow.model import tuning
from gbflow.model.solution import UNFAMILIAR_BELOW, UNREACHED, Predictions, Solution
from gbflow.model.trust.assessment import Assessment, Belief, basis, corrected, from_labels
from gbflow.model.trust.calibration import SUREST
from gbflow.model.trust.familiarity import familiarity
from gbflow.model.trust.missing import Donors
from gbflow.model.trust.track_record import TrackRecord

BLUNTEST, SHARPEST = -3.0, 9.0  # the log of the inverse temperature
LEAST_TRUST = 0.02  # even the strangest row keeps its likeliest class
MOST_MEASURED = 3_000  # rows, for the mean confidence to within a point


class Assessed(NamedTuple):
    predictions: Predictions
    assessment: Assessment  # of the rows without a label
    own_confidence: Array  # from the labels alone, without the track record
    donors: Donors | None  # if there were gaps


def assessed(
    solution: Solution, nodes: Array, record: TrackRecord | None, gaps: Gaps | None = None
) -> Assessed:
    alike = familiarity(solution)
    alike[nodes] = 1
    unlabelled = np.setdiff1d(np.arange(len(alike)), nodes, assume_unique=True)
    decided = unlabelled[solution.codes[unlabelled] != UNREACHED]
    ordinary = decided[alike[decided] >= UNFAMILIAR_BELOW]
    rows = ordinary if len(ordinary) else np.flatnonzero(solution.codes != UNREACHED)
    rows, donors = sampled(rows, MOST_MEASURED), None

    def predictions(accuracy: float) -> Predictions:
        chances = _probabilities(solution, rows, accuracy, alike)
        found = Predictions(solution.codes.copy(), chances, alike)
        return donors.allow(found, gaps) if donors and gaps else found

    of_ordinary, kept = from_labels(solution, rows, record), 1.0
    found = predictions(of_ordinary.accuracy)
    if gaps and gaps.missing is not None and len(decided):
        codes = solution.targets.argmax(axis=1)
        donors = Donors.fit(gaps, found.probabilities, solution.nodes, codes)
        before, after = (
            p.probabilities[decided][p.familiarity[decided] >= UNFAMILIAR_BELOW].max(axis=1)
            for p in (found, donors.allow(found, gaps))
        )
        kept = min(float(after.mean() / before.mean()), 1) if len(before) else 1
        # As far as the labelled rows have such gaps too, the estimate has allowed for them.
        lost = donors.lost(gaps.missing)
        tested = min(lost[solution.nodes].mean() / (lost[decided].mean() + 1e-12), 1)
        whole = min(of_ordinary.accuracy / (1 - tested * (1 - kept)), SUREST)
        of_ordinary = of_ordinary._replace(accuracy=whole)
        found = predictions(whole)
    own = found.probabilities.max(axis=1)
    strange = float((found.familiarity[decided] < UNFAMILIAR_BELOW).mean()) if len(decided) else 0
    least = of_ordinary.accuracy * kept * (1 - strange)
    kept *= 1 - tuning.UNFAMILIAR_LOSS * strange
    belief = Belief(of_ordinary.accuracy * kept, of_ordinary.error)
    low, high = belief.interval(len(decided))
    low = min(low, least)
    if record and len(decided):
        evidence = belief, own[sampled(decided, MOST_MEASURED)], record, len(nodes)
        belief, worst, best = (corrected(*evidence, skips) for skips in (None, False, True))
        low, high = worst.interval(len(decided))[0], best.interval(len(decided))[1]
        found = predictions(belief.accuracy / kept)

    reached, text = (
        len(decided) / len(unlabelled) if len(unlabelled) else 1,
        basis(solution, record),
    )
    if strange:
        text += " The unfamiliar rows lower it, as they may be of a class that has no label."
    if reached < 1:
        text += " Unreached rows count as wrong."
    assessment = Assessment(belief.accuracy * reached, (low * reached, high * reached), text)
    return Assessed(found, assessment, own, donors)


def _probabilities(solution: Solution, rows: Array, accuracy: float, familiarity: Array) -> Array:
    """One row for each node, summing to 1; uniform where no label has a say.

    `accuracy` is what is expected of the `rows`. Unfamiliar nodes fade towards uniform.
    """
    from scipy.optimize import brentq

    scores, even = (
        np.where(solution.reached[:, None], solution.scores, 0),
        1 / solution.scores.shape[1],
    )
    if len(rows):
        scores /= np.ptp(scores[rows], axis=1).mean()
        gaps = scores[rows] - scores[rows].max(axis=1, keepdims=True)

        def surplus(sharpness: float) -> float:
            return float((1 / np.exp(gaps * np.exp(sharpness)).sum(axis=1)).mean() - accuracy)

        if surplus(BLUNTEST) < 0 < surplus(SHARPEST):
            scores *= np.exp(brentq(surplus, BLUNTEST, SHARPEST, xtol=1e-4))
        else:
            scores *= np.exp(BLUNTEST if surplus(BLUNTEST) >= 0 else SHARPEST)
    trust = np.clip(familiarity / UNFAMILIAR_BELOW, LEAST_TRUST, 1)[:, None]
    return even + trust * (softmax(scores, axis=1) - even)
