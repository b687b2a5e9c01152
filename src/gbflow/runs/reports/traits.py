"""The columns and words that set each class apart from the others."""

import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.column import Kind
from gbflow.data.columns.fields import FieldReader
from gbflow.data.columns.schema import Schema
from gbflow.data.columns.table import Table
from gbflow.data.coordinates.markup import readable
from gbflow.data.coordinates.messages import SAMPLED_LENGTH, thinned
from gbflow.data.coordinates.ngrams import tally
from gbflow.data.coordinates.words import IDEOGRAPHS, words_of
from gbflow.data.readers.cells.genes import Genes
from gbflow.errors import GBFlowWarning
from gbflow.labelling.answers.rows import rounded

SAMPLE_CELLS, SAMPLE_ROWS, LEAST_PER_CLASS = 1_000_000, 4_000, 40
MOST_TRAITS, MOST_WORDS = 4, 8
WEAKEST = 0.25  # on a scale where 0 is no difference, and 1 parts the class from all others
COMMON_WORD = 0.05  # of the class's rows
RARE_WORD = 0.002  # as good as absent
TELLING_WORD = 5  # times as frequent as in the other classes


class Trait(NamedTuple):
    strength: float
    column: str
    text: str


def traits(table: Table, schema: Schema, codes: Array, classes: int) -> list[list[Trait]]:
    """For each class its strongest traits, judged on its labelled and predicted rows."""
    rows, weights = _sample(codes[: len(table)], classes, len(table.names))
    some, codes = table.take(rows), codes[rows]
    reader = FieldReader(some, {"ways": {f.name: f.convention.way or "" for f in schema.fields}})
    found: list[list[Trait]] = [[] for _ in range(classes)]
    for field in schema.fields:
        if field.kind not in DESCRIBERS or field.name not in table.names:
            continue
        column = table.names.index(field.name)
        with warnings.catch_warnings(action="ignore", category=GBFlowWarning):  # told at the fit
            values = reader.recall(column, field)
        groups = _Groups(codes, weights, np.array(some.texts(column), dtype=object))
        for code, strength, text in DESCRIBERS[field.kind](values, groups):
            found[code].append(Trait(strength, field.name, text))
    if genes := Genes.of(table):
        levels = genes.levels(rows)
        for code, inside, outside in _Groups(codes, weights, rows).sides():
            found[code].append(Trait(1.0, "genes", genes.leading((inside - outside) @ levels)))
    return [sorted(each, reverse=True)[:MOST_TRAITS] for each in found]


def _sample(codes: Array, classes: int, columns: int) -> tuple[Array, Array]:
    """Rows of every class, however small, and how many rows each stands for."""
    most = max(min(SAMPLE_CELLS // columns, SAMPLE_ROWS) // classes, LEAST_PER_CLASS)
    members = [np.flatnonzero(codes == code) for code in range(classes)]
    random = np.random.default_rng(0)
    parts = [np.sort(random.permutation(rows)[:most]) for rows in members]
    weights = [
        np.full(len(p), len(m) / max(len(p), 1)) for p, m in zip(parts, members, strict=True)
    ]
    return np.concatenate(parts), np.concatenate(weights)


class _Groups(NamedTuple):
    codes: Array
    weights: Array
    typed: Array  # the cells as the user wrote them

    def sides(self, usable: Array | bool = True) -> Iterator[tuple[int, Array, Array]]:
        """Each class, with weights that sum to 1 over its rows, and over the others."""
        for code in np.unique(self.codes).tolist():
            inside = self.weights * usable * (self.codes == code)
            outside = self.weights * usable - inside
            if inside.any() and outside.any():
                yield code, inside / inside.sum(), outside / outside.sum()


def _numbers(values: Array, groups: _Groups) -> Iterator[tuple[int, float, str]]:
    order = np.argsort(values, kind="stable")
    last_of_ties = np.flatnonzero(np.append(np.diff(values[order]) != 0, True))
    for code, inside, outside in groups.sides(np.isfinite(values)):
        own, others = np.cumsum(inside[order]), np.cumsum(outside[order])
        lead = (others - own)[last_of_ties]  # above zero where the class has the higher values
        above, below = max(lead.max(), 0), max(-lead.min(), 0)
        if above + below < WEAKEST:
            continue
        low, middle, high = groups.typed[order[np.searchsorted(own, [0.1, 0.5, 0.9])]]
        usual = groups.typed[order[np.searchsorted(others, 0.5)]]
        if min(above, below) > WEAKEST:
            yield code, above + below, f"in between, mostly {rounded(low)} to {rounded(high)}"
        elif middle != usual:
            side = "higher" if above > below else "lower"
            text = f"{side}, typically {rounded(middle)} against {rounded(usual)}"
            yield code, max(above, below), text


def _categories(values: Array, groups: _Groups) -> Iterator[tuple[int, float, str]]:
    _, firsts, levels = np.unique(values.astype(str), return_index=True, return_inverse=True)
    for code, inside, outside in groups.sides():
        own, others = np.bincount(levels, inside), np.bincount(levels, outside)
        best = np.argmax(own - others)
        if own[best] - others[best] >= WEAKEST:
            name = groups.typed[firsts[best]].strip() or "empty"
            yield (
                code,
                own[best] - others[best],
                f"{name} in {own[best]:.0%}, against {others[best]:.0%}",
            )


def _texts(values: Array, groups: _Groups) -> Iterator[tuple[int, float, str]]:
    terms, counts = tally([_terms(text) for text in values])
    present = (counts > 0).T.astype(float)
    for code, inside, outside in groups.sides():
        own, others = present @ inside, present @ outside
        telling = (own >= COMMON_WORD) & (own >= TELLING_WORD * others)
        telling &= present @ (inside > 0) > 1
        evidence = own * np.log((own + RARE_WORD) / (others + RARE_WORD))
        best = [term for term in np.argsort(-evidence, kind="stable") if telling[term]]
        if best:
            yield code, 1.0, ", ".join(terms[term] for term in best[:MOST_WORDS])


def _terms(text: str) -> list[str]:
    """Words; where each character came as a word, pairs of those."""
    words = words_of(thinned(readable(text), SAMPLED_LENGTH))
    pairs = [a + b for a, b in pairwise(words) if IDEOGRAPHS.match(a) and IDEOGRAPHS.match(b)]
    return [word for word in words if len(word) > 1] + pairs


DESCRIBERS = {Kind.NUMBER: _numbers, Kind.CATEGORY: _categories, Kind.TEXT: _texts}
