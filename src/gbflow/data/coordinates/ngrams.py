"""Texts as weighted counts of their words, word bigrams and character n-grams.

scikit-learn's vectorizers would cut every occurrence of a word into n-grams. Here each distinct
word is cut once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise, repeat
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from gbflow.arrays import Array, Sparse
from gbflow.data.coordinates.part import Step
from gbflow.data.coordinates.scaling import idf, unit_rows
from gbflow.data.coordinates.words import digests, words_of
from gbflow.data.store.records import Tagged

CHARACTER_NGRAMS = (3, 4)  # lengths; they join a word's inflections, compounds and misspellings
WEIGHTS = (1, 0.7, 1)  # of words, bigrams and character n-grams; bigrams are the noisiest
MOST_TERMS = 15_000  # of each of the three, which keeps a saved model small
FEW_TEXTS = 300  # among more, a term that only one text has is not worth its place


class TermCounts(NamedTuple):
    terms: list[str]
    counts: Sparse  # texts × terms


@dataclass(frozen=True, eq=False)
class Vocabulary(Tagged):
    """A saved model holds digests of the terms, in rising order, so that no sentence can be read
    from it. Those of release cfa7950 hold the terms themselves.
    """

    terms: Array
    rarities: Array  # inverse document frequencies

    @classmethod
    def fit(cls, tally: TermCounts, only_shared: bool = False) -> Self:
        texts_with = (tally.counts > 0).sum(axis=0)
        kept = np.argsort(-texts_with, kind="stable")[:MOST_TERMS]
        if only_shared or tally.counts.shape[0] > FEW_TEXTS:
            kept = kept[texts_with[kept] > 1]
        terms, first = np.unique(digests(tally.terms)[kept], return_index=True)
        return cls(terms, idf(tally.counts)[kept[first]])

    def weigh(self, tally: TermCounts) -> Sparse:
        """Sublinear TF-IDF at unit length."""
        terms = tally.terms if self.terms.dtype == object else digests(tally.terms).tolist()
        places = np.fromiter(map(self._places.get, terms, repeat(-1)), np.intp)
        known = np.flatnonzero(places >= 0)
        shape = (len(places), len(self.terms))
        weights = sparse.csr_array((self.rarities[places[known]], (known, places[known])), shape)
        return unit_rows(sublinear_tf(tally.counts) @ weights)

    @cached_property
    def _places(self) -> dict[str | int, int]:
        return {term: place for place, term in enumerate(self.terms.tolist())}


@dataclass(frozen=True, eq=False)
class Ngrams(Step):
    vocabularies: tuple[Vocabulary, ...]

    @classmethod
    def fit(cls, texts: Array) -> Self:
        words, pairs, pieces = _ngram_counts(texts)
        # By trying all pairs against the digests, one text's own pairs could be chained up again.
        shared_pairs = Vocabulary.fit(pairs, only_shared=True)
        return cls((Vocabulary.fit(words), shared_pairs, Vocabulary.fit(pieces)))

    def __call__(self, rows: Array) -> Sparse:
        sorts = zip(WEIGHTS, self.vocabularies, _ngram_counts(rows), strict=True)
        return sparse.hstack([weight * known.weigh(tally) for weight, known, tally in sorts], "csr")


def sublinear_tf(counts: Sparse) -> Sparse:
    """1 + log of each count, since a word's tenth use says less than its first."""
    return sparse.csr_array((1 + np.log(counts.data), counts.indices, counts.indptr), counts.shape)


def count_matrix(codes: Array, lengths: Sequence[int], width: int) -> Sparse:
    """How often each row has each code. The rows stand one after another in `codes`."""
    starts = np.concatenate([[0], np.cumsum(lengths, dtype=np.intp)])
    counts = sparse.csr_array((np.ones(len(codes)), codes, starts), (len(lengths), width))
    counts.sum_duplicates()
    return counts


def tally(rows: Sequence[Sequence[str]]) -> TermCounts:
    terms = list(dict.fromkeys(chain.from_iterable(rows)))
    places = {term: place for place, term in enumerate(terms)}
    codes = np.fromiter(map(places.__getitem__, chain.from_iterable(rows)), np.intp)
    return TermCounts(terms, count_matrix(codes, [len(row) for row in rows], len(terms)))


def _ngram_counts(texts: Array) -> tuple[TermCounts, TermCounts, TermCounts]:
    rows = [words_of(text) for text in texts]
    words = tally(rows)
    # The first word pairs with the start, as it often tells a question's or a request's kind.
    pairs = tally([list(map(" ".join, pairwise(["", *row]))) for row in rows])
    pieces = tally([_character_ngrams(f" {word} ") for word in words.terms])
    return words, pairs, TermCounts(pieces.terms, words.counts @ pieces.counts)


def _character_ngrams(word: str) -> list[str]:
    return [word[at : at + size] for size in CHARACTER_NGRAMS for at in range(len(word) - size + 1)]
