"""Breiman's random forest for a handful of labels, with all its trees grown at once.

Importing scikit-learn's takes as long as all the rest of a small table's run.
"""

import numpy as np

from gbflow.arrays import Array
from gbflow.machine import in_bands

MOST_LABELS = 32  # the work grows with their cube
BAND_ROWS = 2_048


def votes(
    points: Array, nodes: Array, targets: Array, trees: int, columns: float
) -> tuple[Array, Array]:
    """The mean target at every row, and at each label from the trees that did not draw it."""
    random, count = np.random.default_rng(0), len(nodes)
    drawn = random.multinomial(count, np.full(count, 1 / count), trees).astype(float)
    level, size, levels = drawn, trees, []
    while len(level):  # a node is its weight on each label
        column, cut = _splits(level, points[nodes], targets, columns, random)
        inner, children = np.isfinite(cut), np.arange(size - len(level), size)  # a leaf stays put
        children[inner] = size + 2 * np.arange(inner.sum())
        levels.append((column, cut, children, level @ targets / level.sum(axis=1, keepdims=True)))
        is_right = cut[inner, None] < points[nodes][:, column[inner]].T
        level = (level[inner, None] * np.stack([~is_right, is_right], axis=1)).reshape(-1, count)
        size += len(level)
    column, cut, children, values = map(np.concatenate, zip(*levels, strict=True))

    def leaves(rows: Array) -> Array:
        at = np.tile(np.arange(trees), (len(rows), 1))
        for _ in levels[1:]:
            at = children[at] + (np.take_along_axis(rows, column[at], axis=1) > cut[at])
        return values[at]

    def fill(rows: slice) -> None:
        found[rows] = leaves(points[rows]).mean(axis=1)

    found, unseen = np.empty((len(points), targets.shape[1])), (drawn.T == 0)[:, :, None]
    in_bands(fill, len(points), BAND_ROWS)
    return found, (leaves(points[nodes]) * unseen).sum(axis=1) / unseen.sum(axis=1).clip(1)


def _splits(
    weights: Array, points: Array, targets: Array, columns: float, random: np.random.Generator
) -> tuple[Array, Array]:
    """Each node's column and cut, which is infinite for a leaf.

    The best cut leaves the least variance in the targets. For classes, that is Gini's impurity.
    """
    order, gram = np.argsort(points, axis=0).T, targets @ targets.T
    values = np.take_along_axis(points.T, order, axis=1).astype(float)[:, None]
    ordered = weights[:, order].transpose(1, 0, 2)  # columns × nodes × labels
    # The squared length of the targets' sum on each side of a cut, from their inner products.
    pairs = gram[order[:, :, None], order[:, None]] * (
        np.triu(np.ones_like(gram)) * 2 - np.eye(len(gram))
    )
    left, along = np.cumsum(ordered * (ordered @ pairs), axis=2), weights @ gram
    right = (
        left + left[..., -1:] - 2 * np.cumsum(ordered * along[:, order].transpose(1, 0, 2), axis=2)
    )
    sizes, totals = np.cumsum(ordered, axis=2), weights.sum(axis=1)
    merits = left / sizes.clip(1) + right / (totals[:, None] - sizes).clip(1)
    present = np.where(ordered > 0, values, np.inf)
    following = np.minimum.accumulate(present[..., :0:-1], axis=2)[..., ::-1]
    cuts = (present[..., :-1] + following) / 2
    merits = np.where(
        np.isfinite(cuts) & (following > present[..., :-1]), merits[..., :-1], -np.inf
    )
    # Some columns are tried, in a random order, and further ones only until one can be cut.
    turns, best = (
        random.random(merits.shape[:2]).argsort(axis=0).argsort(axis=0),
        merits.max(axis=2),
    )
    first = np.where(np.isfinite(best), turns, len(turns)).min(axis=0)
    is_tried = turns <= np.maximum(int(columns * len(turns)) - 1, first)
    column, nodes = (
        np.where(is_tried, best - 1e-9 * turns, -np.inf).argmax(axis=0),
        np.arange(len(weights)),
    )
    is_mixed = weights @ gram.diagonal() - left[0, :, -1] / totals > 1e-9
    cut = cuts[column, nodes, merits[column, nodes].argmax(axis=1)]
    return column, np.where(is_mixed & (first < len(turns)), cut, np.inf)
