"""Passages that many texts repeat around their own words: signatures, disclaimers and templates.

They are known again by a digest of each sentence. Sentences do not overlap and are kept in no
order, so a saved model can confirm a guess at one, but does not lead from it to any further word.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, compress, pairwise
from typing import NamedTuple, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.scaling import unit_rows
from gbflow.data.coordinates.words import IDEOGRAPHS, digests
from gbflow.data.store.records import Tagged

LEAST_TEXTS = 5  # different ones, which must share a passage
SENTENCE_WORDS = 8  # people often write the same shorter sentence by themselves
# A template is known by phrases that all stand in the very same texts, whatever lies between them.
PHRASE_WORDS = 4
TEMPLATE_PHRASES = 6  # nine words in a row have as many
OWN_WORDS = 3  # beside a passage, in most of its texts; with fewer, the passage is the message
LONGEST_PIECE = 40  # words; each length costs a pass over the texts
DIMENSIONS = 32  # of the direction that tells which passages a text had

_IDEOGRAPH = IDEOGRAPHS.pattern[1:-1]
WORD = re.compile(rf"(?:[{_IDEOGRAPH}]|[^\s{_IDEOGRAPH}]+)\s*")  # with the space after it
SLOT = re.compile(r"[\d@]")  # a date, a number or an address may differ in each use of a template
SENTENCE_END = re.compile(r"[.!?。！？؟।][\"')”]*\s*$")
FIELD_END = re.compile(r"[:;|]\s*$")
BASE = 0x9E3779B97F4A7C15  # of a rolling hash; odd, so that it has an inverse modulo 2⁶⁴


class Parted(NamedTuple):
    own: list[str]  # each text without its passages
    directions: Array  # for each, a unit vector that stands for those passages, or zeros


@dataclass(frozen=True, eq=False)
class Passages(Tagged):
    """The pieces of which passages are made. A piece is a sentence, or a part of one."""

    digests: Array  # in rising order
    lengths: Array
    is_fixed: Array  # whether it is of a template, and so a passage wherever it stands
    has_codes: Array  # whether its numbers take a few values, which may tell the texts apart

    @classmethod
    def fit(cls, texts: Sequence[str]) -> Self:
        """From texts that all differ."""
        words = _Words(texts)
        fixed = words.repeats_of_templates()
        repeats = np.maximum(fixed, words.repeats_of_sentences())
        marked = words.in_long_runs(repeats > 0, words.ends_sentence) | (fixed > 0)
        starts, stops = _pieces(marked | words.in_formal_lines(repeats > 0), words.ends_sentence)
        found, first, piece, uses = np.unique(words.digest(starts, stops), True, True, True)

        def mostly(holds: Array) -> Array:
            return 2 * np.bincount(piece, holds) > uses

        _, spelling, counts = np.unique(words.digest(starts, stops, exact=True), False, True, True)
        has_codes = mostly((counts[spelling] >= LEAST_TEXTS) & (counts[spelling] < uses[piece]))
        is_fixed = mostly((fixed[starts] > 0) & (stops - starts >= PHRASE_WORDS))
        kept = (uses >= LEAST_TEXTS) & mostly(words.rarer_than(repeats, starts) >= OWN_WORDS)
        return cls(found[kept], (stops - starts)[first][kept], is_fixed[kept], has_codes[kept])

    def part(self, texts: Sequence[str]) -> Parted:
        """A text that is nothing but passages stays whole."""
        directions = np.zeros((len(texts), DIMENSIONS))
        if not len(self.digests):
            return Parted(list(texts), directions)
        words = _Words(texts)
        piece, aside = self._find(words)
        bits = self.digests[:, None] >> np.arange(64 - DIMENSIONS, 64, dtype=np.uint64) & 1
        uses, counts = np.unique([words.text[aside], piece[aside]], axis=1, return_counts=True)
        np.add.at(directions, uses[0], counts[:, None] * (bits[uses[1]] - 0.5))
        aside &= ~(words.is_slot & self.has_codes[piece])
        return Parted(words.joined(~aside), unit_rows(directions))

    def found_in(self, texts: Sequence[str]) -> list[str]:
        """Each text's passages."""
        if not len(self.digests):
            return []
        words = _Words(texts)
        return words.joined(self._find(words)[1])

    def _find(self, words: "_Words") -> tuple[Array, Array]:
        """For each word its piece, or -1, and whether it is set aside."""
        piece = np.full(len(words.text), -1)
        for length in np.unique(self.lengths):
            starts = words.windows(length)
            found = words.digest(starts, starts + length)
            places = np.searchsorted(self.digests, found) % len(self.digests)
            known = self.digests[places] == found
            piece[starts[known, None] + np.arange(length)] = places[known, None]
        marked = piece >= 0
        aside = words.in_long_runs(marked, words.ends_line) | words.in_formal_lines(marked)
        aside |= marked & self.is_fixed[piece]
        has_more = np.bincount(words.text, words.says_something & ~aside) > 0
        return piece, aside & has_more[words.text]


class _Words:
    """The words of some texts, one after another, with an entry for each in every array."""

    def __init__(self, texts: Sequence[str]) -> None:
        self._rows = [WORD.findall(text) for text in texts]
        places: dict[str, int] = {}
        words = chain.from_iterable(self._rows)
        codes = np.array([places.setdefault(word, len(places)) for word in words], int)

        def where(test: Callable[[str], object]) -> Array:
            return np.array([bool(test(word)) for word in places], bool)[codes]

        self.text = np.repeat(np.arange(len(texts)), [len(row) for row in self._rows])
        self.size = np.where(where(IDEOGRAPHS.match), 0.5, 1)
        self.is_slot = where(SLOT.search)
        self.says_something = where(re.compile(r"\w").search)
        self.is_name = where(str.istitle)
        self.ends_text = np.diff(self.text, append=-1) != 0
        self.ends_line = self.ends_text | where(re.compile("\n").search)
        self.has_stop, self.has_comma = where(SENTENCE_END.search), where(re.compile(",").search)
        self.ends_sentence = self.ends_line | self.has_stop | where(FIELD_END.search)

        spelt = digests(word.rstrip().casefold() for word in places)[codes].astype(np.uint64)
        powers, self._inverses = (
            np.cumprod(np.full(len(codes), base, np.uint64))
            for base in (BASE, pow(BASE, -1, 2**64))
        )
        self._sums = [
            np.cumulative_sum(values * powers * np.uint64(BASE), include_initial=True)
            for values in (np.where(self.is_slot, 1, spelt), spelt)
        ]

    def digest(self, starts: Array, stops: Array, exact: bool = False) -> Array:
        """Of each stretch of words. Unless `exact`, all slots are alike."""
        return (self._sums[exact][stops] - self._sums[exact][starts]) * self._inverses[starts]

    def windows(self, length: int) -> Array:
        """Where so many words of one text start."""
        last = self.text[length - 1 :]
        return np.flatnonzero(self.text[: len(last)] == last)

    def repeats_of_sentences(self) -> Array:
        """How many texts have each word's sentence; 0 if few do."""
        starts, stops = _runs(np.ones(len(self.text), bool), self.ends_sentence)
        sentence, once = self._distinct(starts, stops)
        repeats = np.repeat(np.bincount(sentence[once])[sentence], stops - starts)
        return repeats * (repeats >= LEAST_TEXTS)

    def repeats_of_templates(self) -> Array:
        """How many texts have the template of which each word is a fixed part; 0 for none."""
        starts, repeats = self.windows(PHRASE_WORDS), np.zeros(len(self.text), int)
        phrase, once = self._distinct(starts, starts + PHRASE_WORDS)
        uses, texts = np.bincount(phrase[once]), self.text[starts[once]]
        # Two phrases get the same sum of random whole numbers only from the same texts.
        marks = np.random.default_rng(0).integers(2**36, size=len(self._rows))
        template = np.unique(np.bincount(phrase[once], marks[texts]), return_inverse=True)[1]
        sizes = np.bincount(template[phrase[once]], self.size[starts[once]])[template] / uses
        uses *= (uses >= LEAST_TEXTS) & (sizes >= TEMPLATE_PHRASES)
        for offset in range(PHRASE_WORDS):
            repeats[starts + offset] = np.maximum(repeats[starts + offset], uses[phrase])
        return repeats

    def in_long_runs(self, marked: Array, ends: Array) -> Array:
        starts, stops = _runs(marked, ends)
        sizes = np.cumulative_sum(self.size, include_initial=True)
        return _only(marked, stops - starts, sizes[stops] - sizes[starts] >= SENTENCE_WORDS)

    def in_formal_lines(self, marked: Array) -> Array:
        """Wholly marked lines that may greet or sign: no subject, and no sentence but the last."""
        starts, stops = _runs(marked, self.ends_line)
        last = stops - 1
        is_line = self.ends_line[starts - 1] & self.ends_line[last]
        is_subject = self.ends_text[starts - 1] & ~self.has_comma[last]
        is_sentence = self.has_stop[last] & ~self.ends_text[last]
        return _only(marked, stops - starts, is_line & ~is_subject & ~is_sentence)

    def rarer_than(self, repeats: Array, places: Array) -> Array:
        """How much of the text of each of these words is far less repeated, names aside."""
        own = self.says_something & ~self.is_name & ~self.is_slot
        firsts = self.text * (repeats.max(initial=0) + 1)
        order = np.argsort(keys := (firsts + repeats)[own])
        sizes = np.cumulative_sum(self.size[own][order], include_initial=True)
        bounds = firsts[places], firsts[places] + repeats[places] / 2
        start, stop = np.searchsorted(keys[order], bounds)
        return sizes[stop] - sizes[start]

    def joined(self, kept: Array) -> list[str]:
        ends = pairwise(np.cumsum([0, *map(len, self._rows)]))
        return [
            "".join(compress(row, kept[start:stop].tolist())).strip()
            for row, (start, stop) in zip(self._rows, ends, strict=True)
        ]

    def _distinct(self, starts: Array, stops: Array) -> tuple[Array, Array]:
        """A number for each stretch, which its copies share, and each text's first of those."""
        stretch = np.unique(self.digest(starts, stops), return_inverse=True)[1]
        return stretch, np.unique(self.text[starts] * len(starts) + stretch, return_index=True)[1]


def _runs(marked: Array, ends: Array) -> tuple[Array, Array]:
    """The starts and stops of the runs of marked words. None goes on past one of the `ends`."""
    goes_on = marked & np.roll(marked, -1) & ~ends
    return np.flatnonzero(marked & ~np.roll(goes_on, 1)), np.flatnonzero(marked & ~goes_on) + 1


def _only(marked: Array, lengths: Array, chosen: Array) -> Array:
    """The marked words of the chosen runs."""
    inside = marked.copy()
    inside[marked] = np.repeat(chosen, lengths)
    return inside


def _pieces(marked: Array, ends: Array) -> tuple[Array, Array]:
    starts, stops = _runs(marked, ends)
    places, is_full = np.flatnonzero(marked), np.zeros_like(ends)
    is_full[places] = (places + 1 - np.repeat(starts, stops - starts)) % LONGEST_PIECE == 0
    return _runs(marked, ends | is_full)
