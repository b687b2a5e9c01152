"""From scores to class probabilities.

The scores go through a softmax, at the temperature where the mean confidence equals the
expected accuracy. A handful of labels cannot calibrate more than that one number.
"""

import numpy as np
from scipy.special import softmax

from gbflow.arrays import Array, sampled
from gbflow.model.solution import UNFAMILIAR_BELOW, UNREACHED, Predictions, Solution
from gbflow.model.trust.assessment import Assessment, assess_rows, with_the_rest
from gbflow.model.trust.familiarity import familiarity

BLUNTEST, SHARPEST, HALVINGS = -3.0, 9.0, 16  # the search for the log of the inverse temperature
LEAST_TRUST = 0.02  # even the strangest row keeps its likeliest class
MOST_MEASURED = 3_000  # rows, for the mean confidence to within a point


def assessed(solution: Solution, nodes: Array) -> tuple[Predictions, Assessment]:
    """Classes and probabilities from the scores, and the accuracy to expect beyond the `nodes`."""
    alike = familiarity(solution)
    alike[nodes] = 1
    unlabelled = np.setdiff1d(np.arange(len(alike)), nodes, assume_unique=True)
    decided = solution.codes != UNREACHED
    ordinary = decided & (alike >= UNFAMILIAR_BELOW)
    rows = unlabelled[ordinary[unlabelled]]
    rows = sampled(rows if len(rows) else np.flatnonzero(decided), MOST_MEASURED)
    of_ordinary = assess_rows(solution, rows)
    chances = _probabilities(solution, rows, of_ordinary.accuracy, alike)
    assessment = with_the_rest(of_ordinary, decided[unlabelled], ordinary[unlabelled])
    return Predictions(solution.codes.copy(), chances, alike), assessment


def _probabilities(solution: Solution, rows: Array, accuracy: float, familiarity: Array) -> Array:
    """One row for each node, summing to 1; uniform where no label has a say.

    `accuracy` is what is expected of the `rows`. Unfamiliar nodes fade towards uniform.
    """
    scores = np.where(solution.reached[:, None], solution.scores, 0)
    if len(rows):
        sample = scores[rows]
        scores /= np.ptp(sample, axis=1).mean()
        scores *= _sharpness(scores[rows], accuracy)
    chances = softmax(scores, axis=1)
    strange = np.flatnonzero(familiarity < 1)
    trust, even = np.maximum(familiarity[strange, None], LEAST_TRUST), 1 / scores.shape[1]
    chances[strange] = even + trust * (chances[strange] - even)
    return chances


def _sharpness(scores: Array, confidence: float) -> float:
    gaps = scores - scores.max(axis=1, keepdims=True)
    low, high = BLUNTEST, SHARPEST
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        too_sure = (1 / np.exp(gaps * np.exp(middle)).sum(axis=1)).mean() > confidence
        low, high = (low, middle) if too_sure else (middle, high)
    return float(np.exp(low))
