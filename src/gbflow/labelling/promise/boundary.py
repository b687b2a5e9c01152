"""An exact sequential test for a search, whose draws meet so few faults that betting is wasteful.

The test stops when the first t(k) draws hold at most k faults, and then rules out null(k) faults in
all. If there really are null(k), only the stops 0 to k are mistakes. So t(k) is made the fewest
draws for which their hypergeometric chances add up to at most the risk.
"""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np
from scipy.special import gammaln

from gbflow.arrays import Array


@lru_cache(maxsize=8)
def stops(size: int, nulls: Sequence[int], risk: float) -> Array:
    """t(k) for each of the `nulls`, which must rise."""
    draws, firsts = np.empty(0, int), np.empty(0)

    def is_first(k: int, t: int) -> float:
        """The chance of no earlier stop, given k faults in t draws. No null has a say in it."""
        return float(1 - firsts @ _chance(np.arange(k), t, k, draws))

    def is_enough(k: int, null: int, left: float, t: int) -> bool:
        return bool(is_first(k, t) * _chance(k, size, null, t) <= left)

    for k, null in enumerate(nulls):
        if null > size:
            break
        left = float(risk - firsts @ _chance(np.arange(k), size, null, draws))
        tried = range(draws[-1] + 1 if k else 1, size + 1)
        at = bisect_left(tried, True, key=partial(is_enough, k, null, left))
        if at == len(tried):
            break
        draws, firsts = np.append(draws, tried[at]), np.append(firsts, is_first(k, tried[at]))
    return draws


def _chance(hits: Array | int, size: int, faults: int, draws: Array | int) -> Array:
    """Hypergeometric. SciPy's own takes a hundred times as long to call."""
    return np.exp(_ways(draws, hits) + _ways(size - draws, faults - hits) - _ways(size, faults))


def _ways(whole: Array | int, part: Array | int) -> Array:
    return gammaln(whole + 1) - gammaln(part + 1) - gammaln(whole - part + 1)
