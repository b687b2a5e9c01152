"""Solving A x = b within the directions tried so far, for an A that is dear to multiply by."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array

INDEPENDENT = 1e-5  # a direction that adds less is rounding, in single precision


@dataclass(frozen=True, eq=False)
class Span:
    """Directions, their images under a positive definite A, and what else is linear in them."""

    directions: Array
    images: Array
    sweeps: tuple[Array, ...] = ()  # side by side, they have a column for each direction

    @classmethod
    def empty(cls, size: int) -> Self:
        return cls(np.empty((size, 0)), np.empty((size, 0)))

    def best_for(self, wanted: Array) -> Array:
        """The mixture of the directions that is nearest to the solution: Galerkin's."""
        products = self.directions.T @ self.images
        unit = np.sqrt(np.abs(products.diagonal()))[:, None] + 1e-150
        inverse = np.linalg.pinv(products / unit / unit.T, INDEPENDENT)
        return inverse @ (self.directions.T @ wanted / unit) / unit

    def on_graph(self, mixture: Array, size: int) -> Array:
        total, start = np.zeros((size, mixture.shape[1]), np.float32), 0
        for sweep in self.sweeps:
            total += sweep @ mixture[start : start + sweep.shape[1]].astype(sweep.dtype)
            start += sweep.shape[1]
        return total

    def extended(self, directions: Array, images: Array, sweep: Array) -> "Span":
        both = np.hstack([self.directions, directions]), np.hstack([self.images, images])
        return Span(*both, (*self.sweeps, sweep))

    def reduced_to(self, mixture: Array, size: int) -> "Span":
        """Only the best so far, to save memory."""
        sweep = self.on_graph(mixture, size)
        return Span(self.directions @ mixture, self.images @ mixture, (sweep,))
