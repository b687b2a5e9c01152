"""Signs that a graph does not mean what it will be taken to mean."""

import numpy as np

from gbflow.arrays import Sparse
from gbflow.data.columns.table import Table
from gbflow.errors import warn

JUDGED_NODES = 200
FEWEST_NODES = 6


def warn_of_distances(adjacency: Sparse, name: str) -> None:
    """Two nodes whose rows are alike are near: a distance is small there, a similarity large."""
    size = adjacency.shape[0]
    if size < FEWEST_NODES or adjacency.nnz < 0.9 * size * (size - 1):
        return
    nodes = np.linspace(0, size - 1, min(size, JUDGED_NODES)).astype(int)
    weights = adjacency[nodes][:, nodes].toarray()
    weights /= weights.max() or 1
    lengths = (weights**2).sum(axis=1)
    # The two nodes' own columns are left out, since the diagonal is zero either way.
    apart = lengths[:, None] + lengths - 2 * weights @ weights.T - 2 * weights**2
    pairs = np.triu_indices(len(nodes), 1)
    varied = min(weights[pairs].std(), apart[pairs].std()) > 1e-9
    if varied and np.corrcoef(weights[pairs], apart[pairs])[0, 1] > 0.25:
        warn(
            f"{name} looks like a matrix of distances, but a weight is a similarity: the largest "
            "join the closest. Convert them first, as with exp(-(d / median(d))**2), or give the "
            "points themselves and no graph."
        )


def warn_of_order(table: Table, id_column: int | None, name: str) -> None:
    """For a matrix that is joined by position to rows whose ids number them otherwise."""
    if id_column is None or not table.row(0)[id_column].isdecimal():
        return
    texts = table.texts(id_column)
    numbers = np.array([int(t) if t.isdecimal() and len(t) < 10 else -1 for t in texts])
    least, steps = numbers.min(), np.diff(np.sort(numbers))
    if least in (0, 1) and (steps == 1).all() and (np.diff(numbers) != 1).any():
        warn(
            f"The table's ids {least}…{numbers.max()} are out of order, but {name} is joined by "
            "position: its row i is the table's row i. If its rows follow the ids, sort the "
            "table by id."
        )
