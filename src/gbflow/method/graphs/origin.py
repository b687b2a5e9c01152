"""Where a nearest-neighbour graph came from."""

import zlib
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array


@dataclass(frozen=True)
class Origin:
    points: str  # their fingerprint
    k: int
    seed: int


def fingerprint(points: Array) -> str:
    """Tells one set of points from another, at the speed of reading them."""
    return f"{points.shape} {zlib.crc32(np.ascontiguousarray(points).data):08x}"
