"""The records of delimited text as they were typed, read a block at a time."""

import io
import re
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.strings import to_numpy
from gbflow.data.columns.table import Layout
from gbflow.data.readers.files import archives
from gbflow.data.readers.files.raw import marked_encoding
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables import separators
from gbflow.data.readers.tables.delimited import EXCEL_MARKER, EXCEL_TEXT
from gbflow.data.store.spreadsheet import as_text, csv_lines
from gbflow.machine import in_order

KEPT_SEPARATORS = (",", ";", "\t", "|")  # a spreadsheet would not split a CSV file at another
BLOCK = 2**21  # bytes
QUOTED = '"(?:[^"]|"")*"'

# Its first line, its text, its line end, and its number of cells if they need no closer look.
Record = tuple[int, str, str, int]
Measured = tuple[Any, Array, Any]  # lines in Arrow, the plain ones' cells, and as `Block.bodies`


class Block(NamedTuple):
    stop: int  # the line after its last
    records: Iterator[Record]
    bodies: Any  # the lines in Arrow, if all are plain and have as many `cells` and the same `end`
    cells: int
    end: str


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

    def __iter__(self) -> Iterator[Block]:
        with self._text() as text:
            pieces = iter(lambda: text.read(BLOCK) + text.readline(), "")
            blocks, number = in_order(self._measured, pieces), 1
            for lines, cells, bodies in blocks:
                records = self._records(number, taken := [lines], cells, blocks)
                if bodies is None:  # a quotation may run on, and then takes in further lines
                    records = iter(list(records))
                number += sum(map(len, taken))
                yield Block(number, records, bodies, int(cells[0]), _end_of(lines[0].as_py()))

    def _records(
        self, first: int, taken: list[Any], cells: Array, later: Iterator[Measured]
    ) -> Iterator[Record]:
        """Of the lines in `taken`, which gains those of any later block that they run on into."""
        waiting = deque(zip(count(first), taken[0].to_pylist(), cells.tolist()))

        def further() -> Iterator[str]:
            while waiting or (more := next(later, None)):
                if not waiting and more:
                    start = first + sum(map(len, taken))
                    waiting.extend(zip(count(start), more[0].to_pylist(), more[1].tolist()))
                    taken.append(more[0])
                yield waiting.popleft()[1]

        while waiting:
            number, line, plain_cells = waiting.popleft()
            if not plain_cells and '"' in line:
                line = self._completed(line, further())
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

    def _measured(self, text: str) -> Measured:
        """A line is plain if its quotations are closed, and no cell starts like a formula."""
        texts = _lines(text.rstrip("\x1a\0").encode())
        if self._own != self.separator:
            return texts, np.zeros(len(texts), int), None
        mark, risky = rf"\x{ord(self.separator):02x}", r'=+\-@"\s\pZ'
        number = rf"[+-][\d.{',' * (self.separator != ',')}]*(?:[eE][+-]?\d+)?"
        quoted = rf'"(?:{number}|[^{risky}](?:[^"]|"")*)?"'
        cell = rf' *(?:{quoted}|{number}|[^{risky}{mark}][^"{mark}]*)?'
        end = _end_of(texts[0].as_py())
        is_plain = pc.match_substring_regex(texts, rf"^{cell}(?:{mark}{cell})*\r?\n?$")
        bare = pc.replace_substring_regex(texts, QUOTED, "") if '"' in text else texts
        cells = (_counts(bare, self.separator) + 1) * to_numpy(is_plain)
        bodies = pc.ascii_rtrim(texts, "\r\n")
        ends = to_numpy(pc.binary_length(texts)) - to_numpy(pc.binary_length(bodies))
        are_alike = (ends == len(end)).all() and pc.all(pc.ends_with(texts, end)).as_py()
        return texts, cells, bodies if are_alike and cells.min() == cells.max() > 0 else None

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


def _lines(content: bytes) -> Any:
    """As an Arrow array, with their ends. It has at least one, if only an empty one."""
    signs = np.frombuffer(content, np.uint8)
    is_end = signs[:-1] == ord("\n")
    if b"\r" in content:
        is_end |= (signs[:-1] == ord("\r")) & (signs[1:] != ord("\n"))
    ends = np.concatenate([[0], np.flatnonzero(is_end) + 1, [len(content)]], dtype=np.int32)
    return pa.StringArray.from_buffers(len(ends) - 1, pa.py_buffer(ends), pa.py_buffer(content))


def _counts(texts: Any, sign: str) -> Array:
    """How often each line has an ASCII sign. Arrow's own count takes eight times as long."""
    _, ends, content = texts.buffers()
    ends = np.frombuffer(ends, np.int32, len(texts) + 1)
    is_sign = np.frombuffer(content, np.uint8, ends[-1]) == ord(sign)
    padded = np.append(is_sign, False)  # the last line may be empty
    return np.add.reduceat(padded, ends[:-1], dtype=np.int32)


def _end_of(line: str) -> str:
    return line[len(line.rstrip("\r\n")) :]


def text_of(cell: str) -> str:
    return cell.strip().strip('"')


def _guarded(cell: str) -> str:
    """`="007"` is a formula that only keeps a text from being taken for a number."""
    quoted = re.match(rf" *({QUOTED})", cell)
    text = quoted[1][1:-1].replace('""', '"') + cell[quoted.end() :] if quoted else cell
    if as_text(text) == text or re.match(EXCEL_TEXT, text):
        return cell
    return cell.replace('"', "\"'", 1) if quoted else f"'{cell}"
