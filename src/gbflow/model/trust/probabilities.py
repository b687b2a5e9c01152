"""From scores to class probabilities that agree with the expected accuracy.

The scores go through a softmax, at the temperature where the mean confidence equals that accuracy.
"""

import numpy as np
from scipy.special import softmax

from gbflow.arrays import Array, sampled
from gbflow.model import tuning
from gbflow.model.solution import UNFAMILIAR_BELOW, UNREACHED, Predictions, Solution
from gbflow.model.trust.assessment import Assessment, Belief, basis, corrected, from_labels
from gbflow.model.trust.familiarity import familiarity
from gbflow.model.trust.track_record import TrackRecord

BLUNTEST, SHARPEST = -3.0, 9.0  # the log of the inverse temperature
LEAST_TRUST = 0.02  # even the strangest row keeps its likeliest class
MOST_MEASURED = 3_000  # rows, for the mean confidence to within a point


def assessed(
    solution: Solution, nodes: Array, record: TrackRecord | None
) -> tuple[Predictions, Assessment, Array]:
    """The predictions, the accuracy beyond the `nodes`, and the confidences without `record`."""
    alike = familiarity(solution)
    alike[nodes] = 1
    unlabelled = np.setdiff1d(np.arange(len(alike)), nodes, assume_unique=True)
    decided = unlabelled[solution.codes[unlabelled] != UNREACHED]
    ordinary = decided[alike[decided] >= UNFAMILIAR_BELOW]
    rows = ordinary if len(ordinary) else np.flatnonzero(solution.codes != UNREACHED)
    rows = sampled(rows, MOST_MEASURED)

    of_ordinary = from_labels(solution, rows, record)
    chances = _probabilities(solution, rows, of_ordinary.accuracy, alike)
    own = chances.max(axis=1)
    strange = 1 - len(ordinary) / len(decided) if len(decided) else 0
    kept = 1 - tuning.UNFAMILIAR_LOSS * strange
    belief = Belief(of_ordinary.accuracy * kept, of_ordinary.error)
    low, high = belief.interval(len(decided))
    low = min(low, of_ordinary.accuracy * (1 - strange))
    if record and len(decided):
        evidence = belief, own[sampled(decided, MOST_MEASURED)], record, len(nodes)
        belief, worst, best = (corrected(*evidence, skips) for skips in (None, False, True))
        low, high = worst.interval(len(decided))[0], best.interval(len(decided))[1]
        chances = _probabilities(solution, rows, belief.accuracy / kept, alike)

    reached, text = (
        len(decided) / len(unlabelled) if len(unlabelled) else 1,
        basis(solution, record),
    )
    if strange:
        text += " The unfamiliar rows lower it, as they may be of a class that has no label."
    if reached < 1:
        text += " Unreached rows count as wrong."
    assessment = Assessment(belief.accuracy * reached, (low * reached, high * reached), text)
    return Predictions(solution.codes.copy(), chances, alike), assessment, own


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
