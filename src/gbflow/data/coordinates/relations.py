"""Which columns are related to others, as those that predict the class must be."""

from collections.abc import Sequence

import numpy as np

from gbflow.arrays import Array, sampled

FALSE_RELATIONS = 0.01  # the chance that a random column seems related to any other
JUDGED_ROWS = 5_000
ROWS_A_DIRECTION = 20  # with more directions than that allows, chance hides any relation
LEAST_DIRECTIONS = 5
NEGLIGIBLE = 1e-9  # a direction with this share of a block's variance is rounding


def related(blocks: Sequence[Array]) -> Array:
    """For each pair of different blocks of coordinates, whether a chi-squared test relates them.

    The statistic is the sum of the squared canonical correlations, times the number of rows.
    For two categories that is Pearson's.
    """
    from scipy.special import chdtrc

    bases = [_basis(sampled(block, JUDGED_ROWS)) for block in blocks]
    ranks = [basis.shape[1] for basis in bases]
    member = np.repeat(np.eye(len(bases)), ranks, axis=0)
    joined = np.hstack(bases)
    statistics = len(joined) * member.T @ (joined.T @ joined) ** 2 @ member
    chances = chdtrc(np.maximum(np.outer(ranks, ranks), 1), statistics)
    np.fill_diagonal(chances, 1)
    return chances < FALSE_RELATIONS / len(blocks)


def _basis(block: Array) -> Array:
    """Orthonormal columns that span the centred block, or its leading directions."""
    centred = block - block.mean(axis=0)
    variances, directions = np.linalg.eigh(centred.T @ centred)
    kept = variances > NEGLIGIBLE * variances.max(initial=NEGLIGIBLE)
    kept[: -max(LEAST_DIRECTIONS, len(block) // ROWS_A_DIRECTION)] = False
    return centred @ (directions[:, kept] / np.sqrt(variances[kept]))
