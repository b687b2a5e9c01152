"""A sequential test of how many faults a finite set of rows holds, by betting.

The rows are drawn in random order, without replacement. If `null` of them are faults, the next is
one with a known chance μ, and a wealth that is multiplied by (1 - c·fault) / (1 - c·μ) at each draw
is a martingale. So is its mean over several bets c. By Ville's inequality it ever reaches 1 / risk
with a chance of at most `risk`. The wealth rises with `null`, and falls with each fault: so to
reject one count is to reject all larger ones, and to take an unknown row for a fault is safe.
"""

from collections.abc import Sequence

import numpy as np

from gbflow.arrays import Array


def rejects(faults: Array, size: int, null: int, bets: Sequence[float], risk: float) -> bool:
    """Whether the draws so far, or the first few of them, rule out `null` faults in `size` rows."""
    chance = (null - (np.cumsum(faults) - faults)) / (size - np.arange(len(faults)))
    stakes = np.array(bets)[:, None]
    gains = np.log1p(-stakes * faults) - np.log1p(-stakes * chance.clip(0, 1))
    return bool((np.logaddexp.reduce(gains.cumsum(axis=1)) >= np.log(len(bets) / risk)).any())
