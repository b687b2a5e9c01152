"""Delimited text, with the separator worked out from the first lines."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path

from gbflow.errors import InputError
from gbflow.readers.grid import Grid, collect

# In order of preference: a file with semicolons may well have decimal commas too.
SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
SAMPLE_LINES = 200
LONGEST_CELL = 2**24


def read_delimited(
    path: Path,
    content: bytes,
    separator: str | None = None,
    is_comment: Callable[[str], bool] | None = None,
) -> Grid:
    """`content` is UTF-8."""
    declared = re.match(rb'"?sep=([^\r\n"])"?[,;]*(?=[\r\n])', content, re.IGNORECASE)
    if declared:  # Excel's own marker
        separator, content = separator or declared[1].decode(), content[declared.end() :]

    def lines() -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")
        return ("\n" if is_comment and is_comment(line) else line for line in stream)

    csv.field_size_limit(LONGEST_CELL)
    by_name = {name: mark for mark, name in SEPARATORS.items()} | {"\\t": "\t"}
    sample = list(islice((line for line in lines() if line.strip()), SAMPLE_LINES))
    separator = by_name.get(separator, separator) if separator else _detect(sample)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f"The separator must be one character, 'tab' or 'space': {separator!r}.")
    form = f"{SEPARATORS.get(separator, separator)}-separated text"
    return collect(path, _numbered(path, lines(), separator), form)


def _rows(lines: Iterable[str], separator: str) -> "csv._reader":  # type: ignore[name-defined]
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _numbered(path: Path, lines: Iterator[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        yield from lines
        ended = True

    reader, line = _rows(watched(), separator), 1
    try:
        for cells in reader:
            # The reader runs past the last line only inside a quotation.
            if ended or (reader.line_num > line + 1 and _swallowed_rows(cells, separator)):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f'{path}, line {line}: a quotation mark (") is opened and not closed. '
            "Close or remove it."
        ) from None


def _swallowed_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of many lines is really whole rows between two stray quotation marks."""
    inner = [line for cell in cells for line in cell.splitlines()[1:-1]]
    counts = {line.count(separator) for line in inner}
    return separator != " " and len(counts) == 1 and counts.pop() >= max(len(cells) - 1, 2)


def _detect(sample: list[str]) -> str:
    def judge(separator: str) -> tuple[float, float, int]:
        try:
            widths = [len(cells) for cells in _rows(sample, separator)]
        except csv.Error:
            return 0, 0, 1
        split = Counter(width for width in widths if width > 1)
        if not split:
            return 0, 0, 1
        usual, agreeing = split.most_common(1)[0]
        return split.total() / len(widths), agreeing / len(widths), usual

    verdicts = {separator: judge(separator) for separator in SEPARATORS}
    spaces = verdicts.pop(" ")
    best = max(verdicts, key=lambda separator: sum(verdicts[separator][:2]))
    split, agreeing, usual = verdicts[best]
    if split == 1 and agreeing < 1 and best == "\t" and spaces[1] == 1 and spaces[2] >= usual:
        return " "  # columns lined up with runs of tabs
    if split < 1 and spaces[0] > 0.5 and spaces[1] > agreeing and spaces[2] >= usual:
        return " "
    return best if split > 0.3 else ","
