"""Carrying values at the graph's nodes over to new rows."""

import numpy as np

from gbflow.arrays import Array
from gbflow.graphs.neighbours import nearest

NEIGHBOURS = 8


class Extension:
    """Inverse-distance interpolation that fades to a neutral value far from the data."""

    def __init__(self, points: Array, radii: Array | None) -> None:
        self.points = points
        self.k = min(NEIGHBOURS, len(points))
        if radii is None:
            radii = nearest(points, points[:: 1 + len(points) // 200], self.k).distances[:, -1]
        self.reach = float(np.quantile(radii, 0.95)) or 1.0

    def __call__(self, queries: Array, values: Array, neutral: Array | float) -> Array:
        found = nearest(self.points, queries, self.k)
        distances = found.distances / self.reach
        weights = 1 / (distances**2 + 1e-30)
        weights /= weights.sum(axis=1, keepdims=True)
        average = np.einsum("ij,ijk->ik", weights, values[found.indices])
        trust = 1 / (1 + np.maximum(distances.min(axis=1, keepdims=True) - 1, 0) ** 2)
        return trust * average + (1 - trust) * neutral
