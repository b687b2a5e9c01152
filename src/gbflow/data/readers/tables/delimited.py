"""Delimited text. Arrow reads a file with one row a line; the csv module reads any other."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.data.columns.quantities import is_value
from gbflow.data.columns.strings import Cells
from gbflow.data.columns.table import Layout
from gbflow.data.readers.files.archives import CHUNK
from gbflow.data.readers.files.limits import require_lines_within, require_within
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables import separators
from gbflow.data.readers.tables.grid import Grid, Row, collect, require_data
from gbflow.errors import InputError
from gbflow.machine import in_order

EXCEL_MARKER = re.compile(rb'"?sep=([^\r\n"\x80-\xff])"?[,;]*(?=[\r\n])', re.IGNORECASE)
EXCEL_TEXT = r'^="([^"]*)"$'  # a formula, by which an export keeps Excel from dropping zeros
BLOCK = 2**22  # bytes that a thread parses at once
THREADED = 3 * BLOCK  # for less, piecing the columns together costs what the threads gain
MOST_UNEVEN_ROWS = 1_000  # Arrow hands each one back, and beyond this that is the slower way


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> Grid:
    path, text, separator = source.path, source.text, source.options.get("separator")
    if marker := EXCEL_MARKER.match(text):
        separator, text = separator or marker[1].decode(), text[marker.end() :]
    sample = separators.first_lines(text)
    if sample and len(sample[-1]) == separators.LONGEST_CELL:  # too long a line to be split
        require_within(path, max(map(sample[-1].count, "\t;|,")), "columns")
    if separator:
        separator = separators.named(separator)
    else:
        separator = separators.detect(sample)
        label = str(source.options.get("label", ""))
        if source.unit == "rows" and separators.is_prose(sample, separator, label):
            separator = separators.NONE
    widths = separators.widths(sample, separator)
    width = Counter(widths).most_common(1)[0][0]
    require_within(path, max(widths), "columns")
    lines = _count(text)
    try:
        require_lines_within(path, lines, width, source.unit)
    except InputError:  # a row may take many lines
        require_lines_within(path, _count(text, quotations=True), width, source.unit)

    layout = Layout("delimited", separator=separator, encoding=source.encoding)
    form = f"{separators.SEPARATORS.get(separator, separator)}-separated text"
    form = "one column of text" if separator == separators.NONE else form
    grid = _by_arrow(path, text, lines, width, layout, form)
    if grid is None:
        stream = io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="")
        grid = collect(path, _rows(path, stream, separator), layout, form)
    if b"=" in text and b'="' in text:  # one byte is found many times as fast
        columns = [pc.replace_substring_regex(c, EXCEL_TEXT, r"\1") for c in grid.columns]
        grid = replace(grid, columns=list(map(pc.utf8_trim_whitespace, columns)))
    if separator == separators.NONE:  # what is written beside it needs a real one
        grid = replace(grid, layout=replace(layout, separator=",", is_prose=True))
    # A spreadsheet does not show the marker's line.
    return require_data(path, replace(grid, records=grid.records - 1) if marker else grid)


def _count(text: bytes, quotations: bool = False) -> int:
    """The lines. With `quotations`, only those that end outside quotation marks."""
    end = b"\n" if b"\n" in text else b"\r"
    lines, quotes = int(not text.endswith(end)), 0
    for start in range(0, len(text), CHUNK):
        signs = np.frombuffer(text, np.uint8)[start : start + CHUNK]
        ends = signs == ord(end)
        if quotations:
            marks = np.flatnonzero(signs == ord('"'))
            ends = (quotes + np.searchsorted(marks, np.flatnonzero(ends))) % 2 == 0
            quotes += len(marks)
        lines += int(np.count_nonzero(ends))
    return lines


def _by_arrow(
    path: Path, text: bytes, lines: int, width: int, layout: Layout, form: str
) -> Grid | None:
    """None unless the csv module would read the same, and every row is one line."""
    from pyarrow import csv as arrow

    separator, quoted = str(layout.separator), b'"' in text
    if separator == " ":
        if not _is_single_spaced(text):
            if quoted or _has_lone_returns(text):
                return None
            text = re.sub(rb"(?m)^ | (?=\r?$)", b"", re.sub(rb"[ \t]+", b" ", text))
    elif not separator.isascii() or (quoted and _has_padded_quotes(text, separator)):
        return None
    if quoted and _has_lone_returns(text):  # its lines were miscounted, then
        return None
    uneven: dict[int, str] = {}

    def keep(row: Any) -> str:
        uneven[row.number] = row.text
        return "skip" if len(uneven) <= MOST_UNEVEN_ROWS else "error"

    names = list(map(str, range(width)))

    def parsed(in_threads: bool) -> Any:
        """Threads do not know which line an uneven row was on, and so give up at one."""
        with suppress(pa.ArrowInvalid):
            return arrow.read_csv(
                pa.BufferReader(text),
                arrow.ReadOptions(
                    column_names=names,
                    use_threads=in_threads,
                    block_size=BLOCK if in_threads else THREADED,
                ),
                arrow.ParseOptions(
                    delimiter=separator,
                    newlines_in_values=quoted,
                    ignore_empty_lines=False,
                    invalid_row_handler=None if in_threads else keep,
                ),
                arrow.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()), check_utf8=False
                ),
            )
        return None

    if (table := (len(text) > THREADED and parsed(True)) or parsed(False)) is None:
        return None
    if table.num_rows + len(uneven) != lines or (quoted and _ends_in_quotes(text, separator)):
        return None
    columns = list((in_order if len(text) > THREADED else map)(_stripped, table.columns))
    numbers = np.delete(np.arange(1, lines + 1), np.array(list(uneven), int) - 1)
    grid = Grid(columns, numbers, numbers, np.full(len(numbers), width), layout, form)
    if not uneven:
        return grid
    others = ((n, n, next(separators.split([line], separator))) for n, line in uneven.items())
    return grid.merged_with(collect(path, others, layout, form))


def _stripped(column: Any) -> Cells:
    cells = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    signs = np.frombuffer(cells.buffers()[2] or b"", np.int8)  # all beyond ASCII is negative
    return cells if signs.min(initial=127) > ord(" ") else pc.utf8_trim_whitespace(cells)


def _ends_in_quotes(text: bytes, separator: str) -> bool:
    """Then a further line does not start a further row."""
    last = text[text.rfind(b"\n", 0, -1) + 1 :].decode().rstrip("\r\n")
    return len(separators.widths([last + "\n", "further\n"], separator)) < 2


def _has_lone_returns(text: bytes) -> bool:
    return b"\r" in text and text.count(b"\r") > text.count(b"\r\n")


def _is_single_spaced(text: bytes) -> bool:
    odd = (b"\t", b"  ", b"\n ", b" \n", b" \r", b"\r ")
    return not any(run in text for run in odd) and b" " not in (text[:1], text[-1:])


def _has_padded_quotes(text: bytes, separator: str) -> bool:
    """As in `a, "b"`, where Arrow would take the quotation marks for text."""
    start = rb"(?:^|[\r\n%b]) +$" % re.escape(separator).encode()
    return any(
        re.search(start, text[max(found.start() - 80, 0) : found.start() + 1])
        for found in re.finditer(b' "', text)
    )


def _rows(path: Path, lines: Iterable[str], separator: str) -> Iterator[Row]:
    taken: list[str] = []

    def watched() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line
        taken.append("")

    line = 1
    try:
        for record, cells in enumerate(separators.split(watched(), separator), 1):
            # The reader runs past the last line only inside a quotation.
            if len(taken) > 1 and (not taken[-1] or _are_rows(taken, len(cells), separator)):
                raise csv.Error
            yield line, record, cells
            line += len(taken)
            taken.clear()
    except csv.Error as error:
        problem = 'a quotation mark (") is opened and not closed. Close or remove it.'
        if "field limit" in str(error):
            problem = (
                f"a cell is longer than the limit of {separators.LONGEST_CELL:,} characters. "
                "Shorten it" + (", or close its quotation mark." if len(taken) > 1 else ".")
            )
        raise InputError(f"{path}, line {line}: {problem}") from None


def _are_rows(lines: list[str], width: int, separator: str) -> bool:
    """Whether the lines of one row are really whole rows, joined by two stray quotation marks."""
    rows = [line.strip("\r\n").split(separator) for line in lines]
    if separator == " " or width < 2 or any(len(row) != width for row in rows[1:-1]):
        return False
    if min(len(rows[0]), len(rows[-1])) < width:
        return False
    # Prose has commas too. But it has no tabs, and no numbers just where the rows have theirs.
    values = [[is_value(cell.strip()) for cell in row[:width]] for row in rows]
    alike = any(all(column) for column in zip(*values, strict=True))
    return alike or separator in "\t|" or (len(rows) > 3 and width > 2)
