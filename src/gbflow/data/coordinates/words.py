"""Cutting text into words, in any script."""

import re
import unicodedata
from collections.abc import Iterable
from zlib import crc32

import numpy as np

from gbflow.arrays import Array

# Han and kana have no spaces, and one character means about as much as a short word.
IDEOGRAPHS = re.compile("[\u3040-\u30ff\u3400-\u9fff\U00020000-\U0003ffff]")
# Thai, Lao, Burmese and Khmer have no spaces either, but spell their words.
UNSPACED_LETTERS = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]")
LETTERS_A_WORD = 4  # roughly, in those scripts


class _Spacing(dict[int, str]):
    """A table for `str.translate` that leaves words with spaces between them.

    A regular expression's \\w would cut words at the vowel signs of Indic scripts.
    """

    def __missing__(self, code: int) -> str:
        character = chr(code)
        category = unicodedata.category(character)
        if category in ("So", "Sc") or IDEOGRAPHS.match(character):  # emoji and currencies too
            self[code] = f" {character} "
        elif category == "Cf":  # a soft hyphen or a joiner stands inside a word
            self[code] = " " if character == "\N{ZERO WIDTH SPACE}" else ""
        else:
            self[code] = character if category[0] in "LMN" else " "
        return self[code]


_SPACING = _Spacing()


def plain(text: str) -> str:
    """In one case, one Unicode form, and one kind of space."""
    return " ".join(unicodedata.normalize("NFKC", text).lower().split())


def words_of(text: str) -> list[str]:
    return plain(text).translate(_SPACING).split()


def digests(terms: Iterable[str]) -> Array:
    """A number for each, which is the same on every machine."""
    return np.fromiter((crc32(term.encode(errors="ignore")) for term in terms), np.uint32)


def has_several_words(text: str) -> bool:
    if " " in text or IDEOGRAPHS.search(text) or UNSPACED_LETTERS.search(text):
        return True
    return sum(unicodedata.category(sign) == "So" for sign in text) > 1  # emoji need no spaces


def length_in_words(word: str) -> float:
    """How many words of a language with spaces this one stands for. A number or code is none."""
    if IDEOGRAPHS.match(word):
        return 0.5
    if UNSPACED_LETTERS.match(word):
        return max(1, len(word) / LETTERS_A_WORD)
    if unicodedata.category(word[0]) == "So":  # an emoji
        return 1
    return float(word[0].isalpha() and not any(map(str.isdigit, word)))
