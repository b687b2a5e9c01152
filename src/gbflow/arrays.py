"""Names for the array types used throughout, and the one way of sampling rows."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any  # a SciPy CSR array; SciPy ships no type information


def sampled_positions(size: int, count: int) -> Array:
    """`count` of `size` positions, in order, and always the same.

    They are random, since every n-th row may miss whole groups of a table that repeats a pattern.
    """
    return np.sort(np.random.default_rng(0).choice(size, count, replace=False))
