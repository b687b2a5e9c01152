"""A sequential test of how many faults a finite set of rows holds, by betting.

The rows are drawn in random order, without replacement. If `null` of them are faults, the next is
one with a known chance μ, and a wealth that is multiplied by (1 - c·fault) / (1 - c·μ) at each draw
is a martingale. So is its mean over several bets c. By Ville's inequality it ever reaches 1 / risk
with a chance of at most `risk`. The wealth rises with `null`, and falls with each fault: so to
reject one count is to reject all larger ones, and to take an unknown row for a fault is safe.
"""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from gbflow.arrays import Array

RISK = 0.05
FIRST_SHARE = 0.9  # of the risk. A test can go on for ever, so a second is seldom needed
STEPS = (np.arange(8) + 0.5) / 8  # along a test, at which its course is forecast


def risk_of(attempt: int) -> float:
    """Over all attempts, from the first on, these add up to RISK."""
    return RISK * (FIRST_SHARE if attempt == 1 else (1 - FIRST_SHARE) / (attempt * (attempt - 1)))


def rejects(faults: Array, size: int, null: int, bets: Sequence[float], risk: float) -> bool:
    """Whether the draws so far, or the first few of them, rule out `null` faults in `size` rows."""
    chance = (null - (np.cumsum(faults) - faults)) / (size - np.arange(len(faults)))
    stakes = np.array(bets)[:, None]
    gains = np.log1p(-stakes * faults) - np.log1p(-stakes * chance.clip(0, 1))
    return bool(_is_rich(gains.cumsum(axis=1), risk).any())


def most_faults(faults: Array, size: int, bets: Sequence[float], risk: float) -> int:
    """The largest count that is not ruled out."""
    nulls = range(1, size + 1)
    return bisect_left(nulls, True, key=lambda null: rejects(faults, size, null, bets, risk))


def would_reject(
    draws: Array, rate: Array, size: Array, null: Array, bets: Sequence[float], risk: float
) -> Array:
    """For planning: `rejects`, if faults came evenly at this `rate`. The arrays broadcast."""
    done = draws[..., None] * STEPS
    chance = (null[..., None] - rate[..., None] * done) / np.maximum(size[..., None] - done, 1)
    chance = chance.clip(0, 1)
    gains = [rate * np.log1p(-bet) - np.log1p(-bet * chance).mean(axis=-1) for bet in bets]
    return _is_rich(draws * np.array(gains), risk)


def _is_rich(logarithms: Array, risk: float) -> Array:
    return np.asarray(np.logaddexp.reduce(logarithms) >= np.log(len(logarithms) / risk))
