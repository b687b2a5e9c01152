"""Solving A x = b within the directions tried so far, where products with A are expensive."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array

INDEPENDENT = 1e-5  # a direction that adds less is rounding, in single precision


@dataclass(frozen=True, eq=False)
class Span:
    """A search subspace: its directions, and their images under a positive definite A."""

    directions: Array
    images: Array
    sweeps: tuple[Array, ...] = ()  # the kernel times the directions on all nodes, in blocks

    @classmethod
    def empty(cls, size: int) -> Self:
        return cls(np.empty((size, 0)), np.empty((size, 0)))

    def best_for(self, wanted: Array) -> Array:
        """The Galerkin solution: the best combination of the directions."""
        products = self.directions.T @ self.images
        unit = np.sqrt(np.abs(products.diagonal()))[:, None] + 1e-150
        inverse = np.linalg.pinv(products / unit / unit.T, INDEPENDENT)
        return inverse @ (self.directions.T @ wanted / unit) / unit

    def on_graph(self, combination: Array, size: int) -> Array:
        total, start = np.zeros((size, combination.shape[1]), np.float32), 0
        for sweep in self.sweeps:
            total += sweep @ combination[start : start + sweep.shape[1]].astype(sweep.dtype)
            start += sweep.shape[1]
        return total

    def extended(self, directions: Array, images: Array, sweep: Array) -> "Span":
        both = np.hstack([self.directions, directions]), np.hstack([self.images, images])
        return Span(*both, (*self.sweeps, sweep))

    def reduced_to(self, combination: Array, size: int) -> "Span":
        """Only the best so far, to save memory."""
        sweep = self.on_graph(combination, size)
        return Span(self.directions @ combination, self.images @ combination, (sweep,))
