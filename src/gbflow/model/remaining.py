"""How many wanted rows are still unread.

A row's odds of being wanted are taken to fall as a power of its place in the ranking. The rows
that were read, each ranked without its own answer, tell the power and the level.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_expit, logit

from gbflow.arrays import Array
from gbflow.model import tuning

BINS = 60  # of the ranking
POWERS, LEVELS = np.meshgrid(np.linspace(0.05, 3, 30), np.linspace(-16, 5, 85))


@dataclass(frozen=True, eq=False)
class Remaining:
    chances: Array  # each row's, of being wanted
    expected: float
    interval: tuple[float, float]


def remaining(scores: Array, wanted: Array, others: Array) -> Remaining:
    from scipy.stats import rankdata

    heights = logit(rankdata(scores) / (len(scores) + 1))
    edges = np.linspace(heights.min() - 1e-9, heights.max() + 1e-9, BINS + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    hits, misses, rows = (np.histogram(heights[some], edges)[0] for some in (wanted, others, ...))
    odds = LEVELS.reshape(-1, 1) + POWERS.reshape(-1, 1) * middles
    belief = tuning.FINDING_EVIDENCE * (log_expit(odds) @ hits + log_expit(-odds) @ misses)
    belief -= ((POWERS.ravel() - tuning.FINDING_POWER) / tuning.FINDING_POWER_SPREAD) ** 2 / 2
    belief = np.exp(belief - belief.max())
    belief /= belief.sum()
    counts = expit(odds) @ (unread := rows - hits - misses)
    order = np.argsort(counts)
    low, middle, high = np.interp([0.025, 0.5, 0.975], belief[order].cumsum(), counts[order])
    # The rows themselves are chance too, as in a Poisson count.
    low, high = max(low - np.sqrt(low), 0), min(high + np.sqrt(high) + 1, unread.sum())
    chances = belief @ expit(odds)
    chances *= min(middle / max(chances @ unread, 1e-9), 1)
    return Remaining(np.interp(heights, middles, chances), float(middle), (float(low), float(high)))
