"""From scores to class probabilities.

The scores go through a softmax, at the temperature where the mean confidence equals the
expected accuracy. A handful of labels cannot calibrate more than that one number.
"""

import numpy as np

from gbflow.arrays import Array
from gbflow.model.default.measures import softmax
from gbflow.model.solution import Solution

BLUNTEST, SHARPEST, HALVINGS = -3.0, 9.0, 16  # the search for the log of the inverse temperature
LEAST_TRUST = 0.02  # even the strangest row keeps its likeliest class


def probabilities(solution: Solution, rows: Array, accuracy: float, familiarity: Array) -> Array:
    """One row for each node, summing to 1; uniform where no label has a say.

    `accuracy` is what is expected of the `rows`. Unfamiliar nodes fade towards uniform.
    """
    scores = np.where(solution.reached[:, None], solution.scores, 0)
    if len(rows):
        sample = scores[rows]
        scores /= np.ptp(sample, axis=1).mean()
        scores *= _sharpness(scores[rows], accuracy)
    chances = softmax(scores)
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
