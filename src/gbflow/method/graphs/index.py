"""A quick search for near points, whose answer for a row never depends on the other rows."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.neighbours import with_faiss

ONE_CELL_UP_TO = 4_000  # points; up to here the search is exact
CELL_SIZE = 128
CELLS_SEARCHED = 6
LANES = 16  # distances are quickest in whole vector registers
KMEANS_ROUNDS = 6  # more make the cells no better


@dataclass(frozen=True, eq=False)
class CellIndex:
    """An inverted-file index: points in cells around `centres`.

    A search looks in the few cells nearest to the query.
    """

    points: Array  # single precision, like the centres and the queries
    centres: Array

    @classmethod
    def fit(cls, points: Array) -> Self:
        if len(points) <= ONE_CELL_UP_TO:
            return cls(points, points[:1])
        import faiss

        means = faiss.Kmeans(points.shape[1], len(points) // CELL_SIZE, niter=KMEANS_ROUNDS)
        with_faiss(means.train, points, threads=1)  # rounding depends on the threads
        return cls(points, np.asarray(means.centroids))

    def __getstate__(self) -> dict[str, Array]:
        return {"points": self.points, "centres": self.centres}

    def search(self, queries: Array, k: int) -> tuple[Array, Array]:
        """Squared distances and indices, nearest first. A missing neighbour is very far away."""
        if len(self.centres) > 1:
            centres, points = self._scans
            cells = centres.search(queries, min(CELLS_SEARCHED, len(self.centres)))[1]
            distances, indices = points.search(queries, k, cells)
            return distances.astype(float), indices
        import faiss  # for so few points, it loads sooner than compiled code

        # With a selector, faiss measures each row by itself rather than by a matrix product.
        by_row = faiss.SearchParameters(sel=faiss.IDSelectorAll())  # type: ignore[call-arg]
        search = partial(self._flat.search, _padded(queries), k, params=by_row)
        distances, indices = with_faiss(search)
        return distances.astype(float), np.maximum(indices, 0)

    @cached_property
    def _scans(self) -> tuple[Any, Any]:
        from gbflow.method.graphs.scan import Scan

        centres = Scan.of(self.centres)
        cells = centres.search(self.points, 1)[1][:, 0]
        return centres, Scan.of(self.points, cells, len(self.centres))

    @cached_property
    def _flat(self) -> Any:
        import faiss

        index = faiss.IndexFlatL2(_padded(self.points).shape[1])
        index.add(_padded(self.points))
        return index


def _padded(points: Array) -> Array:
    return np.pad(points, [(0, 0), (0, -points.shape[1] % LANES)])
