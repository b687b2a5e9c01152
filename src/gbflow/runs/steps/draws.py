"""Which labels a trial sees. A draw depends on the seed, the budget and the trial alone."""

import numpy as np

from gbflow.arrays import Array


def draw(codes: Array, budget: int, trial: int, seed: int, per_class: bool) -> Array:
    """`budget` of the rows with a known class, in all or from each class."""
    random = np.random.default_rng([budget, trial, seed])
    if not per_class:
        return random.choice(np.flatnonzero(codes >= 0), budget, replace=False)
    pools = [np.flatnonzero(codes == code) for code in range(codes.max() + 1)]
    return np.concatenate([random.choice(pool, budget, replace=False) for pool in pools])
