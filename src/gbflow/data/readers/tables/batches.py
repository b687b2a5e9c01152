"""A table in batches of rows, so that reading it takes no more memory however long it is."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from gbflow.data.columns.frames import from_arrow
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.cells import cell_table
from gbflow.data.readers.files import archives, raw
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.formats import FORMATS, format_of
from gbflow.data.readers.tables import separators
from gbflow.data.readers.tables.marks import with_joined_marks
from gbflow.data.readers.tables.parquet import opened, readable
from gbflow.data.readers.tables.table import NoRows, read_table
from gbflow.errors import InputError, warn

BATCH_BYTES = 2**23  # of text
BATCH_CELLS = 2**20
MOST_ROWS = 2**16  # a row of free text becomes hundreds of numbers
Options = Mapping[str, Any]


def read_batches(path: Path, options: Options) -> Iterator[Table]:
    """Delimited text, Parquet and h5ad are streamed. Any other format is read whole first.

    A table that has a header and no rows has no batches.
    """
    with suppress(NoRows):
        for table in _pieces(path, options):
            yield from in_batches(with_joined_marks(table, options))


def in_batches(table: Table) -> Iterator[Table]:
    for start in range(0, len(table), MOST_ROWS):
        yield table.take(slice(start, start + MOST_ROWS))


def _pieces(path: Path, options: Options) -> Iterator[Table]:
    source = Source(path, options)
    if cell_table.recognises(source):
        fitted = options.get("preparation")
        return cell_table.new_cells(path, fitted) if fitted else iter([read_table(path, options)])
    with _unpacked(path) as stream:
        start = stream.read(BATCH_BYTES + 1)
    is_archive = start.startswith(archives.ZIP) or start[257:262] == b"ustar"
    if len(start) > BATCH_BYTES and not is_archive:
        form = format_of(source.holding(start))
        if form is FORMATS["delimited"]:
            return _delimited(path, options, raw.marked_encoding(start))
    if source.signature.startswith(raw.PARQUET) and b"\0" in start[:4096]:
        return _parquet(path)
    return iter([read_table(path, _with_own_encoding(path, start, options))])


def _with_own_encoding(path: Path, content: bytes, options: Options) -> Options:
    """One option may serve many files, and a code page would garble those that are Unicode."""
    own = raw.marked_encoding(content)
    with suppress(UnicodeError, LookupError):
        if "encoding" in options and not content.isascii():
            own = own or (codecs.getincrementaldecoder("utf-8")().decode(content) and "utf-8")
            if not codecs.lookup(options["encoding"]).name.startswith("utf"):
                warn(f"{path.name} is {own} text, so {options['encoding']} was not applied to it.")
                return {**options, "encoding": own}
    return options


@contextmanager
def _unpacked(path: Path) -> Iterator[IO[bytes]]:
    with archives.whole(path), path.open("rb") as stream:
        start = stream.peek(16)
        openers = [how for mark, how in archives.COMPRESSIONS.items() if re.match(mark, start)]
        yield openers[0](stream) if openers else stream


def _delimited(path: Path, options: Options, marked: str | None) -> Iterator[Table]:
    """Each block of lines is read as a file of its own, below the header of the first."""
    # Latin-1 carries any bytes through, and leaves telling their encoding to the table's reader.
    carrier = "utf-8" if marked else "latin-1"
    options = {**options, "encoding": carrier} if marked else dict(options)
    header, skipped = "", 0  # and the lines between it and this block
    with _unpacked(path) as stream:
        text = io.TextIOWrapper(stream, marked or carrier, newline="")
        for block, is_first, is_last in _blocks(text, options.get("separator")):
            # Only the ends of a file hold units, totals and notes.
            inside = {} if is_first or is_last else {"keep_rows": True}
            content = (header + block).encode(carrier)
            own = _with_own_encoding(path, content, options)
            try:
                table = read_table(path, {**own, **inside}, content, skipped)
            except NoRows:
                if is_first:
                    raise InputError(
                        f"{path} starts with too many lines that are no rows."
                    ) from None
            else:
                assert table.layout
                if is_first:
                    header = "".join(islice(_lines(block), table.lines[0] - 1))
                    skipped -= table.lines[0] - 1
                    options["header"] = table.named
                if len(table.names) > 1:  # a lone column of prose has no separator
                    options["separator"] = table.layout.separator
                if table.layout.encoding != "utf-8":
                    options["encoding"] = table.layout.encoding
                yield table
            skipped += block.count("\n")
            if "\r" in block:
                skipped += block.count("\r") - block.count("\r\n")


def _blocks(text: IO[str], separator: str | None) -> Iterator[tuple[str, bool, bool]]:
    """Lines that make whole rows, and whether they are the first and the last."""

    def read() -> str:
        return text.read(BATCH_BYTES) + text.readline()

    block, is_first = read(), True
    sample = separators.first_lines(
        "".join(islice(_lines(block), separators.SAMPLE_LINES)).encode()
    )
    separator = separators.named(separator) if separator else separators.detect(sample)
    while block:
        if '"' in block:
            block = _with_last_row(block, text, separator)
        while (following := read()).isspace():
            block += following
        yield block, is_first, not following
        block, is_first = following, False


def _with_last_row(block: str, text: IO[str], separator: str) -> str:
    """Add lines while the last is inside quotation marks."""

    def further() -> Iterator[str]:
        for line in iter(text.readline, ""):
            lines.append(line)
            yield line

    count = len(lines := list(_lines(block)))
    rows = separators.split(chain(islice(lines, count), further()), separator)
    with suppress(csv.Error):  # a quotation that never ends, which the table's reader names
        next((row for row in rows if rows.line_num >= count), None)
    return "".join(lines)


def _lines(block: str) -> Iterator[str]:
    return io.StringIO(block, newline="")


def _parquet(path: Path) -> Iterator[Table]:
    import pyarrow as pa

    done = 0
    with readable(path), opened(path, buffer_size=2**20) as file:
        # An embedding is one column with hundreds of values in each row.
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        values = sum(g.column(i).num_values for g in groups for i in range(g.num_columns))
        rows = max(1, BATCH_CELLS * file.metadata.num_rows // max(values, 1))
        for batch in file.iter_batches(min(rows, MOST_ROWS), use_threads=False):
            arrow = pa.Table.from_batches([batch], file.schema_arrow)
            arrow.validate(full=True)
            yield _below(from_arrow(str(path), arrow, layout=Layout("parquet", "row")), done)
            done += len(arrow)


def _below(table: Table, rows: int) -> Table:
    return replace(table, lines=table.lines + rows, records=table.records + rows)
