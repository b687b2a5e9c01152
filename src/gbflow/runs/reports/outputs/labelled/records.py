"""The records of delimited text as they were typed, read a block at a time."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc

from gbflow.data.columns.table import Layout
from gbflow.data.readers.files import archives
from gbflow.data.readers.files.raw import marked_encoding
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables import separators
from gbflow.data.readers.tables.delimited import EXCEL_MARKER, EXCEL_TEXT
from gbflow.data.store.spreadsheet import as_text, csv_lines

KEPT_SEPARATORS = (",", ";", "\t", "|")  # a spreadsheet would not split a CSV file at another
BLOCK = 2**20  # bytes
QUOTED = '"(?:[^"]|"")*"'

# Its first line, its text, its line end, and its number of cells if they need no closer look.
Record = tuple[int, str, str, int]


class Records:
    def __init__(self, source: Source, layout: Layout) -> None:
        self._source, self._layout = source, layout
        self._own = separators.NONE if layout.is_prose else layout.separator or ","
        self.separator = self._own if self._own in KEPT_SEPARATORS else ","
        mark = re.escape(self.separator)
        self._cell = re.compile(rf'(?:^|{mark})((?: *"(?:[^"]++|"")*+")?[^{mark}]*)')
        with self._unpacked() as stream:
            self._start = stream.read(BLOCK)
        self._encoding = marked_encoding(self._start) or layout.encoding or "utf-8"
        self.needs_mark = self._encoding != "utf-8"  # Excel would not read UTF-8 without

    def __iter__(self) -> Iterator[Record]:
        with self._text() as text:
            blocks = iter(partial(text.readlines, BLOCK), [])
            lines = enumerate(chain.from_iterable(map(self._measured, blocks)), 1)
            for number, (line, plain_cells) in lines:
                if not plain_cells and '"' in line:
                    line = self._completed(line, (further for _, (further, _) in lines))
                body = line.rstrip("\r\n")
                yield number, body, line[len(body) :], plain_cells

    def header_place(self, first: str) -> int:
        """Among the records, of which a spreadsheet does not count a `first` such as sep=;."""
        return (self._layout.header_row or 1) - (not EXCEL_MARKER.match(f"{first}\n".encode()))

    def cells(self, body: str) -> list[str]:
        """With their quotation marks and spaces, and guarded against being run as formulas."""
        if self._own == self.separator:
            return list(map(_guarded, self._cell.findall(body)))
        cells: list[str] = next(separators.split(io.StringIO(body, newline=""), self._own), [])
        return [csv_lines([[cell]]).decode()[:-1] if cell else "" for cell in cells] or [""]

    def _measured(self, lines: list[str]) -> Iterator[tuple[str, int]]:
        """A line is plain if its quotations are closed, and no cell starts like a formula."""
        lines[-1] = lines[-1].rstrip("\x1a\0")
        if self._own != self.separator:
            return ((line, 0) for line in lines)
        mark, risky = rf"\x{ord(self.separator):02x}", r'=+\-@"\s\pZ'
        number = rf"[+-][\d.{',' * (self.separator != ',')}]*(?:[eE][+-]?\d+)?"
        quoted = rf'"(?:{number}|[^{risky}](?:[^"]|"")*)?"'
        cell = rf' *(?:{quoted}|{number}|[^{risky}{mark}][^"{mark}]*)?'
        texts = pa.array(lines, pa.large_string())
        is_plain = pc.match_substring_regex(texts, rf"^{cell}(?:{mark}{cell})*\r?\n?$")
        marks = pc.count_substring(pc.replace_substring_regex(texts, QUOTED, ""), self.separator)
        return zip(lines, pc.if_else(is_plain, pc.add(marks, 1), 0).to_pylist(), strict=True)

    def _completed(self, line: str, further: Iterator[str]) -> str:
        """With the lines that its last quotation runs on into."""
        taken: list[str] = []

        def watched() -> Iterator[str]:
            for each in chain([line], further):
                taken.append(each)
                yield each

        next(separators.split(watched(), self._own))
        return "".join(taken)

    @contextmanager
    def _unpacked(self) -> Iterator[IO[bytes]]:
        with self._source.path.open("rb") as stream:
            start = stream.peek(16)
            how = [how for mark, how in archives.COMPRESSIONS.items() if re.match(mark, start)]
            yield how[0](stream) if how else stream

    @contextmanager
    def _text(self) -> Iterator[IO[str]]:
        start = self._start
        is_packed = start.startswith(archives.ZIP) or start[257:262] == b"ustar"
        if (
            len(start) < BLOCK
            or is_packed
            or any(re.match(m, start) for m in archives.COMPRESSIONS)
        ):
            source = Source(self._source.path, {"encoding": self._encoding})
            yield io.TextIOWrapper(io.BytesIO(source.text), "utf-8", newline="")
        else:
            with self._unpacked() as stream:
                yield io.TextIOWrapper(stream, self._encoding, "replace", newline="")


def text_of(cell: str) -> str:
    return cell.strip().strip('"')


def _guarded(cell: str) -> str:
    """`="007"` is a formula that only keeps a text from being taken for a number."""
    quoted = re.match(rf" *({QUOTED})", cell)
    text = quoted[1][1:-1].replace('""', '"') + cell[quoted.end() :] if quoted else cell
    if as_text(text) == text or re.match(EXCEL_TEXT, text):
        return cell
    return cell.replace('"', "\"'", 1) if quoted else f"'{cell}"
