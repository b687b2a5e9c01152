"""An encoder's vectors beside the other coordinates of the texts. No label is seen here."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.data.coordinates.embeddings import DIMENSIONS, UnitRows
from gbflow.data.coordinates.part import Chain, Step, apply_steps
from gbflow.data.coordinates.projection import Projection
from gbflow.data.coordinates.scaling import unit_rows
from gbflow.data.coordinates.sentences.vectors import Sentences
from gbflow.data.coordinates.words import length_in_words, words_of
from gbflow.data.store.records import Tagged
from gbflow.errors import warn

# The weight, beside the other coordinates at 1, falls with the tokens that a word is cut into. An
# encoder needs up to about 2 in a language that it knows, and spells others out letter by letter.
TOKENS_A_WORD, WEIGHTS = (2, 3), (1.25, 0.2)
JUDGED_TEXTS, JUDGED_CHARACTERS = 500, 300
# An encoder's strongest signal is the broad subject, which hides finer classes such as a tone or an
# intent. So each vector loses a part of the mean of the texts nearest to it. With a half,
# classes that are the broad subjects suffer.
NEAREST_SHARE, MEAN_TAKEN = 0.1, 0.25
CENTRES = 100  # that stand for the texts in that mean
TEXTS_A_CENTRE = 5


@dataclass(frozen=True, eq=False)
class LocallyCentred(Step):
    centres: Array

    @classmethod
    def fit(cls, sample: Array) -> Self:
        from sklearn.cluster import KMeans

        distinct = np.unique(sample, axis=0)
        count = int(np.clip(len(distinct) // TEXTS_A_CENTRE, 1, CENTRES))
        means = KMeans(count, n_init=1, random_state=0).fit(distinct)
        # From the members, since the library's own sums depend on the number of threads.
        return cls(np.array([distinct[means.labels_ == n].mean(0) for n in set(means.labels_)]))

    def __call__(self, rows: Array) -> Array:
        count = int(np.ceil(NEAREST_SHARE * len(self.centres)))
        nearness = rows @ self.centres.T
        nearest = nearness >= np.sort(nearness, axis=1)[:, [-count]]
        return rows - MEAN_TAKEN * (nearest / nearest.sum(axis=1, keepdims=True)) @ self.centres


@dataclass(frozen=True, eq=False)
class Beside(Tagged):
    sentences: Sentences
    steps: tuple[Step, ...]  # for its vectors
    weight: float
    blend: tuple[Step, ...]

    @classmethod
    def fit(cls, sentences: Sentences, texts: Array, points: Array) -> Self:
        """`points` are the other coordinates of these texts."""
        vectors = sentences(texts)
        own = Chain(vectors).then(Projection.fit(vectors, 2 * DIMENSIONS)).then(UnitRows())
        own = own.then(LocallyCentred.fit(own.rows)).then(UnitRows())
        weight = _weight(sentences, texts)
        both = Chain(unit_rows(np.hstack([points, weight * own.rows])))
        both = both.then(Projection.fit(both.rows, DIMENSIONS)).then(UnitRows())
        return cls(sentences, own.steps, weight, both.steps)

    def __call__(self, texts: Array, points: Array) -> Array:
        own = apply_steps(self.steps, self.sentences(texts))
        return apply_steps(self.blend, unit_rows(np.hstack([points, self.weight * own])))

    @property
    def share(self) -> float:
        return self.weight**2 / (1 + self.weight**2)


def _weight(sentences: Sentences, texts: Array) -> float:
    """Numbers, codes and punctuation are left out, as every encoder cuts those up."""
    rows = (words_of(text[:JUDGED_CHARACTERS]) for text in sampled(texts, JUDGED_TEXTS))
    words = [word for row in rows for word in row if word[0].isalpha() and length_in_words(word)]
    if not words:
        return WEIGHTS[0]
    tokens = sentences.tokens_in(words) / sum(map(length_in_words, words))
    if tokens > np.mean(TOKENS_A_WORD):
        warn(
            f"The encoder {sentences.title} cuts each of these words into {tokens:.1f} pieces, so "
            "it hardly knows their language, and counts for less. Choose one for that language."
        )
    return float(np.interp(tokens, TOKENS_A_WORD, WEIGHTS))
