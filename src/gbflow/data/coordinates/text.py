"""Recognising free text, and embedding each text as a unit vector."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import pretrained
from gbflow.data.coordinates.embeddings import DIMENSIONS, UnitRows
from gbflow.data.coordinates.messages import (
    SAMPLED_LENGTH,
    Messages,
    batches,
    distinct_sample,
    thinned,
)
from gbflow.data.coordinates.ngrams import Ngrams
from gbflow.data.coordinates.part import Chain, OnGrid, Part, Step, apply_steps, sample_of
from gbflow.data.coordinates.projection import CoarseProjection, Projection
from gbflow.data.coordinates.scaling import unit_rows
from gbflow.data.coordinates.sentences.beside import Beside
from gbflow.data.coordinates.sentences.vectors import Sentences
from gbflow.data.coordinates.words import has_several_words, length_in_words, plain, words_of
from gbflow.errors import InputError, listing, warn

# The n-grams' weight, beside pretrained vectors of weight 1, grows with the number of tokens that
# a word is cut into: about 1.3 in English, and 2 to 9 in jargon and in other languages.
WEIGHT_A_TOKEN = 0.65
NGRAM_WEIGHTS = (0.85, 2)  # the least and the most; either view alone is worse in every language
# Of the variance. It leaves the neighbours to the messages, but the labels can ask for more.
PASSAGES_SHARE = 0.01
FIRST_CHARACTERS = 20_000  # all that a model of release cfa7950 reads of a text
SVD_ITERATIONS = 3  # the later directions matter only together, so they need not be exact
BAND_ROWS = 20_000  # each band cuts its words into n-grams anew, so it should be large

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
    texts = np.array(
        sorted({plain(thinned(cell, SAMPLED_LENGTH)) for cell in set(cells)}), dtype=object
    )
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


class Options(NamedTuple):
    """What the user asked for."""

    sentences: Sentences | None = None
    keep_passages: bool = False

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Options":
        name = options.get("encoder")
        sentences = None if name is None else Sentences.named(name)
        return cls(sentences, bool(options.get("keep_passages")))


@dataclass(frozen=True, eq=False)
class Directions(Step):
    """A unit vector for each text, from one or two views of it: n-grams and pretrained vectors.
    A sentence encoder's may stand beside them.

    A text in which no view finds anything gets an axis of its own. At the centre it would be
    every text's near neighbour.
    """

    views: tuple[tuple[Step, ...], ...]  # in each, the first step reads the texts
    weights: tuple[float, ...]
    blend: tuple[Step, ...]
    messages: Messages | None = None  # None in the models of release cfa7950
    beside: Beside | None = None

    def __call__(self, rows: list[Array]) -> Array:
        places: dict[tuple[str, ...], int] = {}
        codes = [places.setdefault(cells, len(places)) for cells in zip(*rows, strict=True)]
        columns = list(np.array(list(places), dtype=object).T)
        if self.messages:
            columns, passages = self.messages.read(columns)
            texts = joined(columns)
        else:
            texts = np.array([text[:FIRST_CHARACTERS] for text in joined(columns)], dtype=object)
            passages = np.empty((len(texts), 0))
        points = np.vstack([self._points(texts[batch]) for batch in batches(texts)])
        return np.hstack([points, PASSAGES_SHARE**0.5 * passages])[codes]

    def _points(self, texts: Array) -> Array:
        points, known = [], np.zeros(len(texts), dtype=bool)
        for read, *steps in self.views:
            found = read(texts)
            has_terms = abs(found).sum(axis=1) > 0
            points.append(apply_steps(steps, found) * has_terms[:, None])
            known |= has_terms
        blended = apply_steps(self.blend, _concatenated(points, self.weights))
        blended = self.beside(texts, blended) if self.beside else blended
        return np.column_stack([blended * known[:, None], ~known])


def fit(columns: Sequence[Column], options: Options) -> Part:
    """The columns are read as one text."""
    sample, names = sample_of(columns), ", ".join(column.name for column in columns)
    messages = Messages.fit(sample, options.keep_passages)
    if options.sentences:
        options.sentences.remember(joined(messages.read([c.values for c in columns])[0]))
    step, phrase = _directions(sample, messages, options.sentences)
    if messages.share:
        phrase += f", with repeated passages set aside ({max(messages.share, 0.01):.0%} of it)"
    if len(columns) > 1:
        phrase = f"read as one ({listing(column.name for column in columns)}) and {phrase}"
    chain = Chain([np.array([""], object)] * len(columns)).then(step, phrase).then(OnGrid())
    layout = [(names, Kind.TEXT.value, chain.rows.shape[1] - messages.width)]
    if messages.width:
        layout.append((f"the repeated passages of {names}", Kind.VECTOR.value, messages.width))
        warn(
            f"{messages.share:.0%} of {names!r} is passages that many rows repeat, such as "
            f"{messages.example(sample)!r}. They were taken for signatures or templates, and count "
            "for little unless the labels clearly follow them. To read them like the rest, pass "
            "--keep-passages (in Python, keep_passages=True)."
        )
    return chain.part(columns, Kind.TEXT, BAND_ROWS, layout)


def rough_points(texts: Array) -> Array:
    """Coordinates by which to compare columns, before it is settled how they are read."""
    return _directions([texts], Messages.fit([texts]), None)[0]([texts])


def own_words(parts: Sequence[Part], columns: Mapping[str, Array]) -> dict[str, Array]:
    """These columns' texts as the `parts` read them: without markup and repeated passages."""
    found = dict(columns)
    for part in parts:
        if isinstance(step := part.steps[0], Directions) and step.messages:
            own, _ = step.messages.read([columns[name] for name in part.names])
            found.update(zip(part.names, own, strict=True))
    return found


def using(parts: Sequence[Part], encoder: str) -> tuple[Part, ...]:
    """The `parts`, with their sentence encoder looked for under this name."""
    if not any(getattr(part.steps[0], "beside", None) for part in parts):
        raise InputError("The model was fitted without an encoder. Leave it out.")
    name, moved = Sentences.named(encoder).name, []
    for part in parts:
        if isinstance(step := part.steps[0], Directions) and step.beside:
            beside = replace(step.beside, sentences=replace(step.beside.sentences, name=name))
            part = replace(part, steps=(replace(step, beside=beside), *part.steps[1:]))
        moved.append(part)
    return tuple(moved)


def remember(parts: Sequence[Part], columns: Sequence[Column]) -> None:
    """Put the encoder's vectors for these rows into its cache."""
    own = own_words(parts, {column.name: column.values for column in columns})
    for part in parts:
        if isinstance(step := part.steps[0], Directions) and step.beside:
            step.beside.sentences.remember(joined([own[name] for name in part.names]))


def _directions(
    sample: Sequence[Array], messages: Messages, sentences: Sentences | None
) -> tuple[Directions, str]:
    """The fitted step, and what it does, in words."""
    texts = distinct_sample(joined(messages.read(sample)[0]))
    terms = Chain(texts).then(Ngrams.fit(texts))
    views = [_along(terms, Projection.randomized(terms.rows, DIMENSIONS, SVD_ITERATIONS))]
    weights, phrase = [1.0], "encoded as word and character n-grams"
    if pretrained.is_installed():
        sums = Chain(texts).then(pretrained.Pretrained.fit())
        views.append(_along(sums, Projection.fit(sums.rows, sums.rows.shape[1])))
        weights = [_ngram_weight(texts), 1.0]
        phrase += f" and pretrained vectors ({pretrained.NAME})"
    else:
        phrase += f" (pretrained vectors are more accurate: {pretrained.INSTALL})"
    blend = Chain(_concatenated([view.rows for view in views], weights))
    if len(views) > 1:
        blend = _along(blend, Projection.fit(blend.rows, DIMENSIONS))
    beside = Beside.fit(sentences, texts, blend.rows) if sentences else None
    if beside:
        phrase += f", beside the encoder {beside.sentences.title} at {beside.share:.0%}"
    steps = tuple(view.steps for view in views)
    return Directions(steps, tuple(weights), blend.steps, messages, beside), phrase


def _along(chain: Chain, axes: Projection) -> Chain:
    return chain.then(CoarseProjection.of(axes)).then(UnitRows())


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
