"""Names for the array types used throughout, and the one way of sampling rows."""

from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any  # a SciPy CSR array; SciPy ships no type information


def sampled(rows: Any, most: int) -> Any:
    """At most `most` rows of an array or a sparse matrix. Arrays of one length give the same."""
    return rows[slice(None) if rows.shape[0] <= most else sampled_positions(rows.shape[0], most)]


@lru_cache(maxsize=16)  # each column of a table asks for the same
def sampled_positions(size: int, count: int) -> Array:
    """`count` of `size` positions, in order, and always the same.

    They are random, since every n-th row may miss whole groups of a table that repeats a pattern.
    """
    positions = np.sort(np.random.default_rng(0).choice(size, count, replace=False))
    positions.flags.writeable = False
    return positions
