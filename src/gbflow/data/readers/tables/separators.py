"""Working out what separates the cells of delimited text."""

import csv
import io
from collections import Counter
from collections.abc import Iterable
from typing import Any

from gbflow.data.columns.strings import name_key
from gbflow.data.readers.files.limits import LIMITS
from gbflow.errors import InputError

# In order of preference: a file with semicolons may well have decimal commas too.
SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
NONE = "\x1f"  # a separator that no text has, for a file of one column
SAMPLE_LINES = 200
SAMPLE_BYTES = 2**18  # a wide table shows its separator in fewer lines
FEWEST_LINES = 8
LONGEST_CELL = LIMITS["characters in a cell"]


def split(lines: Iterable[str], separator: str) -> Any:
    """A reader of the csv module. Runs of spaces and tabs count as one space."""
    csv.field_size_limit(LONGEST_CELL)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def first_lines(text: bytes) -> list[str]:
    sample: list[str] = []
    size = 0
    stream = io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="")
    while len(sample) < SAMPLE_LINES and (line := stream.readline(LONGEST_CELL)):
        sample += [line] * bool(line.strip())
        size += len(line)
        if size > (SAMPLE_BYTES if len(sample) >= FEWEST_LINES else LONGEST_CELL):
            break
    return sample


def widths(sample: list[str], separator: str) -> list[int]:
    try:
        return [len(cells) for cells in split(sample, separator)] or [1]
    except csv.Error:
        return [1]


def named(separator: str) -> str:
    by_name = {name: mark for mark, name in SEPARATORS.items()} | {"\\t": "\t"}
    separator = by_name.get(separator, separator)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f"The separator must be one character, 'tab' or 'space': {separator!r}.")
    return separator


def detect(sample: list[str]) -> str:
    text = "".join(sample)

    def score(separator: str) -> tuple[float, float, int]:
        found = widths(sample, separator) if separator in text or separator == " " else [1]
        split_lines = Counter(width for width in found if width > 1)
        if not split_lines:
            return 0, 0, 1
        usual, agreeing = split_lines.most_common(1)[0]
        # R leaves the corner out of the header; that line agrees all the same.
        agreeing += found[0] == usual - 1 > 1 and agreeing == len(found) - 1
        return split_lines.total() / len(found), agreeing / len(found), usual

    scores = {separator: score(separator) for separator in SEPARATORS}
    spaces = scores.pop(" ")
    best = max(scores, key=lambda separator: sum(scores[separator][:2]))
    split_lines, agreeing, usual = scores[best]
    if split_lines == 1 and agreeing < 1 and best == "\t" and spaces[1] == 1 and spaces[2] >= usual:
        return " "  # columns lined up with runs of tabs
    if split_lines < 1 and spaces[0] > 0.5 and spaces[1] > agreeing and spaces[2] >= usual:
        return " "
    return best if split_lines > 0.3 else ","


def is_prose(sample: list[str], separator: str, wanted: str) -> bool:
    """Whether each line is one text, whose spaces and commas separate nothing.

    `wanted` is the name of a column that the table may have.
    """
    rows = [line.strip().split(separator) for line in sample]
    naming = [row for row in rows[:30] if name_key(wanted) in map(name_key, row)]
    below = Counter(map(len, rows[1:]))
    if separator not in ", " or not below:
        return False
    usual, agreeing = below.most_common(1)[0]
    is_even = agreeing > 0.8 * below.total()
    if name_key(sample[0]) == name_key(wanted):
        return not (is_even and any(len(row) == usual for row in naming[1:2]))
    words = " ".join(sample).split()
    has_sentences = sum(word.strip(",.?!").isalpha() for word in words) > max(
        len(sample), 0.7 * len(words)
    )
    if separator == " ":
        return has_sentences and not is_even and rows[0] not in naming
    return has_sentences and not is_even and len(rows[0]) == 1 and below[1] > 0
