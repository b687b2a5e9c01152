"""Ranking the rows by how likely each is to be of one wanted class.

It is RLS on a sum of centred kernels and a constant, with the wanted rows and the others weighted
equally. Each kernel is kept as its features, so scoring costs the same however many rows are read.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from gbflow.arrays import Array, sampled
from gbflow.data.columns.column import Kind
from gbflow.data.columns.table import Table
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.coordinates.scaling import unit_rows, unit_spread
from gbflow.data.coordinates.text import joined, own_words
from gbflow.data.coordinates.words import words_of
from gbflow.method.graphs.deferred import DeferredGraph
from gbflow.model import tuning
from gbflow.model.learners import Model

MOST_READ = 1_500  # rows of each side in a fit, which keeps it near a second
LANDMARKS = 400  # of the Gaussian kernel on a table's coordinates


class Scores(NamedTuple):
    """A row that was read is scored as if it had not been."""

    of_rows: Array
    is_trained: bool  # on rows of both sides


class Ranker:
    """Holds all that needs no labels."""

    def __init__(self, model: Model, texts: Sequence[Array]) -> None:
        self.size = model.graph.n_nodes
        self._features: list[tuple[float, Any, Array]] = []
        for weight, features in _features(model, texts):
            mean = np.asarray(features.mean(axis=0))
            spread = (features * features).sum() / self.size - mean @ mean
            if spread > 1e-9:
                self._features.append((weight / spread, features, mean))
        self._cached: tuple[Array, Array] = np.empty(0, int), np.empty((0, 0))

    def scores(self, wanted: Array, others: Array) -> Scores:
        """Until a wanted row is known, the order is random, and so wastes no part of the table."""
        if not len(wanted):
            return Scores(np.random.default_rng(0).random(self.size), False)
        sides = [_some(np.sort(rows)) for rows in (wanted, others) if len(rows)]
        rows = np.concatenate(sides)
        signs = np.where(np.arange(len(rows)) < len(sides[0]), 1.0, -1.0)
        noise = tuning.FINDING_NOISE * np.concatenate(
            [[len(s) / len(rows)] * len(s) for s in sides]
        )
        factor = linalg.cholesky(self._gram(rows) + 1 + np.diag(noise), lower=True)
        root = linalg.lapack.dtrtri(factor, lower=True)[0]
        weights = root.T @ (root @ signs)
        scores = np.full(self.size, weights.sum())
        for scale, features, mean in self._features:
            direction = weights @ features[rows] - weights.sum() * mean
            scores += scale * (features @ direction - mean @ direction)
        scores[rows] = signs - weights / (root**2).sum(axis=0)
        return Scores(scores, len(sides) == 2)

    def _gram(self, rows: Array) -> Array:
        """Only the rows that the last fit did not have cost anything."""
        before, known = self._cached
        place = np.full(self.size, -1)
        place[before] = np.arange(len(before))
        old, new = np.flatnonzero(place[rows] >= 0), np.flatnonzero(place[rows] < 0)
        gram = np.zeros((len(rows), len(rows)))
        gram[np.ix_(old, old)] = known[np.ix_(place[rows[old]], place[rows[old]])]
        for scale, features, mean in self._features:
            some = features[rows]
            block, along = some[new] @ some.T, some @ mean
            block = block.toarray() if sparse.issparse(block) else block
            gram[new] += scale * (block - along - along[new, None] + mean @ mean)
        gram[:, new] = gram[new].T
        self._cached = rows, gram
        return gram


def texts_of(table: Table | None, preparation: Preparation | None) -> list[Array]:
    """The columns that the model reads as text, as it reads them."""
    if table is None or preparation is None:
        return []
    names = [field.name for field in preparation.schema.fields if field.kind == Kind.TEXT]
    typed = {name: np.array(table.texts(table.names.index(name)), dtype=object) for name in names}
    return list(own_words(preparation.encoder.parts, typed).values())


def _some(rows: Array) -> Array:
    """Chosen by a fixed priority, so that one more answer changes at most one of them."""
    priority = rows.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    return rows[np.argsort(priority)[:MOST_READ]]


def _features(model: Model, texts: Sequence[Array]) -> Iterator[tuple[float, Any]]:
    weights, size = tuning.FINDING_WEIGHTS, model.graph.n_nodes
    if texts:
        yield weights["words"], _terms(joined(texts), size, 2)
    if len(texts) > 1:
        shortest = min(texts, key=lambda column: np.mean([len(t) for t in column if t] or np.inf))
        yield weights["title"], _terms(shortest, size, 1)
    if model.points is not None and texts:
        yield weights["coordinates"], model.points.astype(float)
    elif model.points is not None:
        yield weights["words"] + weights["coordinates"], _gaussian(model.points)
    if not isinstance(model.graph, DeferredGraph):
        near = unit_rows(sparse.csr_array(model.graph.adjacency + sparse.eye_array(size)))
        yield weights["graph"], unit_rows(sparse.csr_array(near @ near))


def _terms(texts: Array, size: int, longest: int) -> Any:
    """TF-IDF at full rank: the rare words that mark a topic do not survive a projection."""
    from sklearn.feature_extraction.text import TfidfVectorizer

    vectorizer = TfidfVectorizer(
        tokenizer=words_of, token_pattern=None, ngram_range=(1, longest), sublinear_tf=True
    )
    try:  # a node that only the edges name has no text
        terms = sparse.csr_array(vectorizer.fit_transform([*texts, *[""] * (size - len(texts))]))
    except ValueError:  # not one word
        return np.zeros((size, 1))
    return terms[:, np.bincount(terms.indices) > 1]


def _gaussian(points: Array) -> Array:
    from sklearn.kernel_approximation import Nystroem

    space = unit_spread(points.astype(float))
    count = len(sampled(space, LANDMARKS))
    return Nystroem(gamma=1, n_components=count, random_state=0).fit_transform(space)
