"""Nearest neighbours: exact when that is cheap, otherwise approximate with measured recall."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import warn
from gbflow.machine import in_bands, on_own_thread, thread_count
from gbflow.progress import track

EXACT_UP_TO = 10_000
TREE_DIMENSIONS = 6  # a k-d tree beats an approximate index up to here, at any size
SCANNED_UP_TO = 4e10  # coordinates compared; up to here, trying every pair beats building an index
RECALL_SAMPLE = 200
RECALL_TARGET = 0.95
SEARCH_DEPTHS = (16, 24, 32, 48, 64, 96, 128, 256, 512)
CHUNK = 50_000


@dataclass(frozen=True)
class Neighbours:
    indices: Array  # (queries, k), nearest first
    distances: Array
    recall: float  # share of the true neighbours found, on a sample; 1 for an exact search


def nearest(points: Array, queries: Array, k: int, seed: int = 0) -> Neighbours:
    """The k points nearest to each query. The result does not depend on the thread count."""
    kept = _without_surplus_copies(points, k)
    points = points[kept] if len(kept) < len(points) else points
    small = len(points) * len(queries) <= EXACT_UP_TO**2
    if small or points.shape[1] <= TREE_DIMENSIONS:
        indices, recall = _exact(points, queries, k), 1.0
    elif (scanned := _scanned(points, queries, k)) is not None:
        indices, recall = scanned, 1.0
    else:
        indices, recall = _approximate(points, queries, k, seed)
    return Neighbours(kept[indices], _distances(points, queries, indices), recall)


def nearest_others(points: Array, k: int, seed: int = 0) -> Neighbours:
    """Each point's k nearest neighbours, never itself, even among identical rows."""
    found = nearest(points, points, k + 1, seed)
    itself = found.indices == np.arange(len(points))[:, None]
    itself[~itself.any(axis=1), -1] = True
    indices, distances = (
        array[~itself].reshape(len(points), k) for array in (found.indices, found.distances)
    )
    return Neighbours(indices, distances, found.recall)


def _without_surplus_copies(points: Array, k: int) -> Array:
    """Rows to index: at most k copies of each, since many identical rows slow any index down."""
    if len(points) <= EXACT_UP_TO:
        return np.arange(len(points))
    direction = np.random.default_rng(0).standard_normal(points.shape[1])
    keys = np.einsum("ij,j->i", points, direction)
    order = np.argsort(keys, kind="stable")
    suspects = np.flatnonzero(keys[order[k:]] == keys[order[:-k]])
    same = (points[order[suspects]] == points[order[suspects + k]]).all(axis=1)
    return np.sort(np.delete(order, suspects[same] + k))


def _exact(points: Array, queries: Array, k: int) -> Array:
    if points.shape[1] <= 16:
        from scipy.spatial import KDTree

        return KDTree(points).query(queries, range(1, k + 1), workers=thread_count())[1]
    return _exhaustive(points, queries, k)


def _exhaustive(points: Array, queries: Array, k: int) -> Array:
    from sklearn.neighbors import NearestNeighbors
    from threadpoolctl import threadpool_limits

    centre = points.mean(axis=0, dtype=float)  # the search subtracts squared norms
    with threadpool_limits(1):  # with more threads, ties fall differently
        search = NearestNeighbors(n_neighbors=k, algorithm="brute").fit(points - centre)
        return search.kneighbors(queries - centre, return_distance=False)


def _scanned(points: Array, queries: Array, k: int) -> Array | None:
    """None where an index is the better way."""
    from gbflow.method.graphs.scan import MOST_SCANNED, Scan

    if points.size * len(queries) > SCANNED_UP_TO or k > MOST_SCANNED:
        return None
    single, indices = _in_single_precision(points), np.empty((len(queries), k), np.int64)
    scan = Scan.of(single(points))

    def fill(rows: slice) -> None:
        indices[rows] = scan.search(single(queries[rows]), k)[1]

    in_bands(fill, len(queries), 1024)
    return indices


def _in_single_precision(points: Array) -> Callable[[Array], Array]:
    centre = points.mean(axis=0, dtype=float)
    spread = float(np.ptp(points, axis=0).max()) or 1.0
    return lambda rows: np.ascontiguousarray((rows - centre) / spread, dtype=np.float32)


def _approximate(points: Array, queries: Array, k: int, seed: int) -> tuple[Array, float]:
    import faiss

    single, order = _in_single_precision(points), _spatial_order(points)
    index: Any = faiss.IndexHNSWFlat(points.shape[1], 16)
    index.hnsw.rng = faiss.RandomGenerator(seed)  # type: ignore[attr-defined]
    for rows in track([order], "Neighbour index"):
        with_faiss(index.add, single(points[rows]))

    def search(rows: Array) -> Array:
        found = with_faiss(index.search, single(rows), k)[1]
        found, lost = order[found], (found < 0).any(axis=1)
        if lost.any():
            found[lost] = _exhaustive(points, rows[lost], k)
        return found

    sample = queries[np.random.default_rng(seed).permutation(len(queries))[:RECALL_SAMPLE]]
    reach = _distances(points, sample, _exhaustive(points, sample, k))[:, -1:] * (1 + 1e-6)
    for depth in SEARCH_DEPTHS:
        index.hnsw.efSearch = max(depth, k)
        # The nearest hit is mostly the query itself, which would inflate the recall.
        hits = (_distances(points, sample, search(sample)) <= reach)[:, min(1, k - 1) :]
        recall = float(hits.mean())
        if recall >= RECALL_TARGET:
            break
    else:
        warn(f"The neighbour search finds only {recall:.0%} of the true nearest neighbours.")

    indices = np.empty((len(queries), k), np.int64)
    visit = order if queries is points else _spatial_order(queries)
    for start in track(range(0, len(queries), CHUNK), "Nearest neighbours"):
        rows = visit[start : start + CHUNK]
        indices[rows] = search(queries[rows])
    return indices, recall


def with_faiss(method: Callable[..., Any], *arguments: Any, threads: int | None = None) -> Any:
    """Call into faiss, by default on all threads, and leave the process safe to fork."""
    import faiss

    def call() -> Any:
        faiss.omp_set_num_threads(threads or thread_count())
        return method(*arguments)

    return on_own_thread(call)


def _spatial_order(points: Array) -> Array:
    """Rows in the leaf order of a k-d tree, so that a search stays in the cache."""
    from scipy.spatial import KDTree

    return KDTree(points, leafsize=64, compact_nodes=False).indices


def _distances(points: Array, queries: Array, indices: Array) -> Array:
    distances = np.empty(indices.shape)
    rows = max(1, 2**20 // (indices.shape[1] * points.shape[1]))
    for start in range(0, len(queries), rows):
        part = slice(start, start + rows)
        offsets = points[indices[part]].astype(float) - queries[part, None]
        distances[part] = np.einsum("ijk,ijk->ij", offsets, offsets)
    return np.sqrt(distances, out=distances)
