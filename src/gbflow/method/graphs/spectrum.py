"""Full and partial eigendecompositions of a Laplacian."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array, Sparse
from gbflow.machine import require_memory


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Eigenvalues in increasing order, and orthonormal eigenvectors as columns."""

    values: Array
    vectors: Array

    @property
    def complete(self) -> bool:
        return len(self.values) == len(self.vectors)

    def lowest(self, count: int) -> "Spectrum":
        return Spectrum(self.values[:count], self.vectors[:, :count])


def full_spectrum(laplacian: Sparse) -> Spectrum:
    size = laplacian.shape[0]
    require_memory(
        4 * 8 * size**2,
        f"The full spectrum of {size:,} nodes",
        "Kernels need none on the sparse path (solver='auto'); "
        "for the lowest eigenvectors ask for a count, as in spectrum(10).",
    )
    values, vectors = np.linalg.eigh(laplacian.toarray())
    return Spectrum(values, signed(vectors))


def signed(vectors: Array) -> Array:
    """Each column with its first entry that is clearly not zero made positive."""
    first = (np.abs(vectors) > 1e-9 * np.abs(vectors).max(axis=0)).argmax(axis=0)
    return vectors * np.sign(vectors[first, np.arange(vectors.shape[1])])
