"""What is read of a row's texts: the message, throughout, without what stands around it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from textwrap import shorten
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.markup import readable
from gbflow.data.coordinates.passages import DIMENSIONS, Passages
from gbflow.data.coordinates.scaling import unit_rows
from gbflow.data.store.records import Tagged
from gbflow.errors import warn

BATCH_CHARACTERS = 1_000_000  # are read at once, in about 100 MB; a longer text is thinned
SAMPLE_CHARACTERS = 10_000_000  # long texts are learned from fewer rows,
SAMPLED_LENGTH = 20_000  # and from this much of each, so that some hundreds are left
STRETCH = 2_000  # characters that a thinned text keeps in a row
NOTABLE_SHARE = 0.05  # of the characters; passages that take less hardly move a label


@dataclass(frozen=True, eq=False)
class Messages(Tagged):
    passages: tuple[Passages, ...]  # of each column
    share: float  # of the fitted texts' characters that those took

    @classmethod
    def fit(cls, columns: Sequence[Array], keep_passages: bool = False) -> Self:
        samples = [_readable_sample(column[:0] if keep_passages else column) for column in columns]
        found = tuple(map(Passages.fit, samples))
        aside = sum(
            len("".join(p.found_in(texts))) for p, texts in zip(found, samples, strict=True)
        )
        return cls(found, aside / (sum(len("".join(texts)) for texts in samples) or 1))

    @property
    def width(self) -> int:
        """Of the directions that stand for the passages."""
        return DIMENSIONS if self.share >= NOTABLE_SHARE else 0

    def read(self, columns: Sequence[Array]) -> tuple[list[Array], Array]:
        """Each column's messages, and for each row a direction that stands for its passages."""
        messages = [np.empty(len(column), object) for column in columns]
        directions = np.zeros((len(columns[0]), DIMENSIONS))
        for passages, column, own in zip(self.passages, columns, messages, strict=True):
            for batch in batches(column):
                own[batch], found = passages.part([_within_bounds(text) for text in column[batch]])
                directions[batch] += found
        return messages, unit_rows(directions)[:, : self.width]

    def example(self, columns: Sequence[Array]) -> str:
        """A text's passages of middling length, to show what was found."""
        pairs = zip(self.passages, map(_readable_sample, columns), strict=True)
        found = sorted((t for p, texts in pairs for t in p.found_in(texts) if t), key=len)
        return shorten(" ".join(found[len(found) // 2].split())[:80], 70, placeholder="…")


def batches(texts: Array) -> Iterator[slice]:
    """Of about equally many characters, since the memory grows with those."""
    numbers = np.cumsum([len(text) for text in texts]) // BATCH_CHARACTERS
    starts = np.flatnonzero(np.diff(numbers, prepend=-1)).tolist()
    return map(slice, starts, [*starts[1:], None])


def distinct_sample(texts: Array) -> Array:
    """Each text once, so that a stock answer does not decide the axes; in an order of their own,
    so that the order of the rows does not either.
    """
    distinct = sorted(set(texts) - {""}) or [""]
    characters = sum(min(len(text), SAMPLED_LENGTH) for text in distinct)
    some = distinct[:: 1 + characters // SAMPLE_CHARACTERS]
    fits = sum(map(len, some)) <= SAMPLE_CHARACTERS
    most = BATCH_CHARACTERS if fits else max(SAMPLED_LENGTH, SAMPLE_CHARACTERS // len(some))
    return np.array([thinned(text, most) for text in some], dtype=object)


def thinned(text: str, most: int) -> str:
    """At most so many characters, in stretches from the start to the end."""
    if len(text) <= most:
        return text
    starts = np.linspace(0, len(text) - STRETCH, most // (STRETCH + 1), dtype=int)
    return "\n".join(text[start : start + STRETCH] for start in starts)


def _readable_sample(texts: Array) -> list[str]:
    return list(distinct_sample(np.array([readable(text) for text in set(texts)], dtype=object)))


def _within_bounds(text: str) -> str:
    if len(text := readable(text)) > BATCH_CHARACTERS:
        warn(
            f"Of a text with more than {BATCH_CHARACTERS:,} characters only that many are read, "
            "in stretches from its start to its end. To have it read whole, split it into rows."
        )
    return thinned(text, BATCH_CHARACTERS)
