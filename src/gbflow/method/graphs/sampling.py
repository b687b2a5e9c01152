"""A representative sample of a large table, its small clusters included."""

import numpy as np

from gbflow.arrays import Array
from gbflow.machine import in_bands

ROWS_PER_CELL = 100  # of the sample, on average
ROWS_PER_REMOTE_CELL = 200  # so that the remote cells make up a tenth of it at most
FEWEST_IN_A_CELL = 20  # enough for a cluster's rows to find their neighbours in it
REMOTE_SHARE = 0.02
BAND_ENTRIES = 2**18


def representative_rows(points: Array, count: int, keep: Array | None = None) -> Array:
    """`count` rows in order: a random sample, with extra rows where it would be sparse.

    The table is cut into cells, around random rows, the rows in `keep`, and the rows that are
    remote from all those. Each cell gets a few places, and the rows in `keep` all get one.
    """
    keep = np.empty(0, np.intp) if keep is None else keep
    shuffled = np.random.default_rng(0).permutation(len(points))
    most = count // ROWS_PER_CELL
    centres = points[np.union1d(shuffled[:most], keep[:: 1 + len(keep) // most])]
    cells, distances = closest(centres, points)
    _split_off_remote(points, cells, distances, count // ROWS_PER_REMOTE_CELL)
    wanted = np.concatenate([keep, _first_of_each(cells, shuffled), shuffled[:count]])
    first = np.sort(np.unique(wanted, return_index=True)[1])
    return np.sort(wanted[first[: max(count, len(keep))]])


def closest(centres: Array, points: Array) -> tuple[Array, Array]:
    """Each point's nearest of a few thousand centres at most, and the square of the distance."""
    middle = centres.mean(axis=0)
    centres = centres - middle
    halved_norms = (centres**2).sum(axis=1) / 2
    cells, distances = np.empty(len(points), np.int16), np.empty(len(points), points.dtype)

    def fill(rows: slice) -> None:
        band = points[rows] - middle
        closeness = band @ centres.T
        closeness -= halved_norms
        cells[rows] = closeness.argmax(axis=1)
        band -= centres[cells[rows]]
        distances[rows] = np.einsum("ij,ij->i", band, band)

    in_bands(fill, len(points), max(BAND_ENTRIES // len(centres), 256))
    return cells, distances


def _split_off_remote(points: Array, cells: Array, distances: Array, count: int) -> None:
    """Make `count` more cells, each around the row that is then farthest from every centre."""
    size = int(np.clip(REMOTE_SHARE * len(points), count, count * ROWS_PER_REMOTE_CELL))
    remote = np.sort(np.argpartition(distances, -size)[-size:])
    places, gaps = points[remote], distances[remote]
    for cell in cells.max() + 1 + np.arange(count):
        offsets = places - places[gaps.argmax()]
        to_new = np.einsum("ij,ij->i", offsets, offsets)
        cells[remote[to_new < gaps]] = cell
        gaps = np.minimum(gaps, to_new)


def _first_of_each(cells: Array, order: Array) -> Array:
    """The first few rows of each cell, going through the rows in `order`."""
    by_cell = order[np.argsort(cells[order], kind="stable")]
    groups = np.split(by_cell, np.cumsum(np.bincount(cells))[:-1])
    return np.concatenate([group[:FEWEST_IN_A_CELL] for group in groups])
