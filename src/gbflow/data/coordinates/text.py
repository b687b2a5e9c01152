"""Recognising free text, and embedding each text as a unit vector."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import pretrained
from gbflow.data.coordinates.embeddings import DIMENSIONS, UnitRows
from gbflow.data.coordinates.ngrams import Ngrams
from gbflow.data.coordinates.part import Chain, OnGrid, Part, Step, apply_steps, sample_of
from gbflow.data.coordinates.projection import Projection
from gbflow.data.coordinates.scaling import unit_rows
from gbflow.data.coordinates.words import (
    MOST_CHARACTERS,
    has_several_words,
    length_in_words,
    plain,
    words_of,
)
from gbflow.errors import listing

# The n-grams' weight, beside pretrained vectors of weight 1, grows with the number of tokens that
# a word is cut into: about 1.3 in English, and 2 to 9 in jargon and in other languages.
WEIGHT_A_TOKEN = 0.65
NGRAM_WEIGHTS = (0.85, 2)  # the least and the most; either view alone is worse in every language
SAMPLE_CHARACTERS = 10_000_000  # long texts are learned from fewer rows
SVD_ITERATIONS = 3  # the later directions matter only together, so they need not be exact
BAND_CHARACTERS = 1_000_000  # each band cuts its words into n-grams anew, so it should be large
MOST_BAND_ROWS = 20_000

# Free text is told from categories, codes and names by these bounds.
JUDGED_CELLS = 2_000
JUDGED_CHARACTERS = 300
LEAST_DISTINCT = 20  # texts; fewer are the levels of a category, however long they are
SENTENCE_WORDS = 4  # on average; no category has that many levels of this length
TITLE_WORDS = 1.5
DISTINCT_SHARE = 0.3  # of titles; a category repeats its levels more
SHARED_WORDS = 0.5  # the share of titles that have a word of another; ids have none


def is_free_text(values: Array) -> bool:
    """Whether these strings, with "" for gaps, are sentences or titles rather than levels."""
    cells = sampled(values[values != ""], JUDGED_CELLS)
    texts = np.array(sorted({plain(cell) for cell in set(cells)}), dtype=object)
    if len(texts) < min(LEAST_DISTINCT, max(2, len(cells) * (1 - DISTINCT_SHARE))):
        return False
    if np.mean(list(map(has_several_words, texts))) < 0.5:  # such as addresses on the web
        return False
    words = length(texts)
    if words >= SENTENCE_WORDS:
        return True
    if words < TITLE_WORDS or len(texts) < DISTINCT_SHARE * len(cells):
        return False
    titles = [set(filter(length_in_words, words_of(text))) for text in texts]
    uses = Counter(word for title in titles for word in title)
    return bool(np.mean([any(uses[word] > 1 for word in title) for title in titles]) > SHARED_WORDS)


@dataclass(frozen=True, eq=False)
class Directions(Step):
    """A unit vector for each text, from one or two views of it: n-grams and pretrained vectors.

    A text in which no view finds anything gets an axis of its own. At the centre it would be
    every text's near neighbour.
    """

    views: tuple[tuple[Step, ...], ...]  # in each, the first step reads the texts
    weights: tuple[float, ...]
    blend: tuple[Step, ...]

    def __call__(self, rows: list[Array]) -> Array:
        places: dict[str, int] = {}
        codes = [places.setdefault(text, len(places)) for text in joined(rows)]
        texts = np.array(list(places), dtype=object)
        points, known = [], np.zeros(len(texts), dtype=bool)
        for read, *steps in self.views:
            found = read(texts)
            has_terms = abs(found).sum(axis=1) > 0
            points.append(apply_steps(steps, found) * has_terms[:, None])
            known |= has_terms
        blended = apply_steps(self.blend, _concatenated(points, self.weights))
        return np.column_stack([blended * known[:, None], ~known])[codes]


def fit(columns: Sequence[Column]) -> Part:
    """The columns are read as one text."""
    texts = _distinct(joined(sample_of(columns)))
    terms = Chain(texts).then(Ngrams.fit(texts))
    views = [
        terms.then(Projection.randomized(terms.rows, DIMENSIONS, SVD_ITERATIONS)).then(UnitRows())
    ]
    weights, phrase = [1.0], "encoded as word and character n-grams"
    if len(columns) > 1:
        phrase = f"read as one ({listing(column.name for column in columns)}) and {phrase}"
    if pretrained.is_installed():
        sums = Chain(texts).then(pretrained.Pretrained.fit())
        views.append(sums.then(Projection.fit(sums.rows, sums.rows.shape[1])).then(UnitRows()))
        weights = [_ngram_weight(texts), 1.0]
        phrase += f" and pretrained vectors ({pretrained.NAME})"
    else:
        phrase += f" (pretrained vectors are more accurate: {pretrained.INSTALL})"
    blend = Chain(_concatenated([view.rows for view in views], weights))
    if len(views) > 1:
        blend = blend.then(Projection.fit(blend.rows, DIMENSIONS)).then(UnitRows())
    step = Directions(tuple(view.steps for view in views), tuple(weights), blend.steps)
    band_rows = min(BAND_CHARACTERS * len(texts) // (_characters(texts) + 1) + 1, MOST_BAND_ROWS)
    return Chain([texts[:1]]).then(step, phrase).then(OnGrid()).part(columns, Kind.TEXT, band_rows)


def joined(columns: Sequence[Array]) -> Array:
    return np.array([" ".join(filter(None, cells)) for cells in zip(*columns, strict=True)], object)


def length(texts: Array) -> float:
    """In words, on average, as far as `is_free_text` reads."""
    words = (word for text in texts for word in words_of(text[:JUDGED_CHARACTERS]))
    return sum(map(length_in_words, words)) / len(texts)


def describe(values: Array) -> str:
    gaps = int((values == "").sum())
    return "text" + (f" ({gaps:,} empty)" if gaps else "")


def _concatenated(views: list[Array], weights: Sequence[float]) -> Array:
    return unit_rows(np.hstack([w * view for w, view in zip(weights, views, strict=True)]))


def _ngram_weight(texts: Array) -> float:
    starts = np.array(
        [text[:JUDGED_CHARACTERS] for text in sampled(texts, JUDGED_CELLS)], dtype=object
    )
    tokens = np.mean([len(row) for row in pretrained.tokens_of(starts)])
    return float(np.clip(WEIGHT_A_TOKEN * tokens / (length(starts) or 1), *NGRAM_WEIGHTS))


def _distinct(texts: Array) -> Array:
    """Each text once, so that a stock answer does not decide the axes; in an order of their own,
    so that the order of the rows does not either.
    """
    distinct = np.array(sorted(set(texts) - {""}) or [""], dtype=object)
    return distinct[:: 1 + _characters(distinct) // SAMPLE_CHARACTERS]


def _characters(texts: Array) -> int:
    return sum(min(len(text), MOST_CHARACTERS) for text in texts)
