"""What to make of a class that takes more than its share of the scores.

It may be an accident of where a few labels fell, or the class may really be larger.
"""

import numpy as np

from gbflow.arrays import Array

AMPLIFICATION = 1.5
EVEN_ODDS = 1.5  # the strength of a lead that is as likely real as not


def balanced(scores: Array, reached: Array, correction: float) -> Array:
    """The scores less `correction` times each class's mean score."""
    offset = correction * scores.mean(axis=0, where=reached[:, None])
    return np.where(reached[:, None], scores - offset, 0)


def correction_for_chance(given: Array) -> float:
    """Falls as each class gets more labels."""
    labels, classes = given.shape
    return float(0.8 * (classes / labels) ** 0.6)


def correction_for_sizes(given: Array, scores: Array) -> float:
    """As above, but negative where the lead looks real, so that the larger class gains."""
    labels, classes = given.shape
    lead = (scores.mean(axis=0) ** 2).sum()
    strength = lead / (scores.var(axis=0).sum() + 1e-12) * labels / classes
    # A lead that unequal numbers of labels explain has been counted already.
    explained = ((given.mean(axis=0) - 1 / classes) ** 2).sum() / (lead + 1e-12)
    real = strength / (strength + EVEN_ODDS) * np.exp(-3 * explained)
    return float((1 - real) * correction_for_chance(given) - real * AMPLIFICATION)
