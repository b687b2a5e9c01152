"""Parquet, whose columns keep their types."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from gbflow.data.columns.frames import from_arrow
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.files.limits import require_table_within, require_within
from gbflow.data.readers.files.raw import PARQUET
from gbflow.data.readers.files.source import Source
from gbflow.errors import InputError

BYTES_OF = {"BOOLEAN": 1, "INT32": 4, "FLOAT": 4}  # other values take eight
MEASURED_ROWS = 512  # at a time; a text that is stored once may be repeated in each of them


def recognises(source: Source) -> bool:
    """A table of text may well start with a column called PAR1."""
    content = source.content
    return content.startswith(PARQUET) and b"\0" in content[:4096] + content[-8:]


def opened(source: Any, **options: Any) -> Any:
    """In microseconds, as Spark's 9999-12-31 would wrap round in nanoseconds."""
    from pyarrow.parquet import ParquetFile

    return ParquetFile(source, pre_buffer=False, coerce_int96_timestamp_unit="us", **options)


def read(source: Source) -> Table:
    with readable(source.path):
        file = opened(pa.BufferReader(source.content))
        rows, columns = file.metadata.num_rows, len(file.schema_arrow)
        require_table_within(source.path, rows, columns, source.unit)
        _require_size(source.path, file)
        arrow = file.read(use_threads=False)
        arrow.validate(full=True)
    notes = [f"{source.path.name} was read as Parquet."]
    return from_arrow(str(source.path), arrow, layout=Layout("parquet", "row"), notes=notes)


@contextmanager
def readable(path: Path) -> Iterator[None]:
    """Turns Arrow's errors into one that names the file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{path} is not readable Parquet ({error}). Write it again.") from None


def _require_size(path: Path, file: Any) -> None:
    """What the values take once they are written out, however often they repeat."""
    size, texts = 0, set()
    for group in map(file.metadata.row_group, range(file.num_row_groups)):
        for column in map(group.column, range(group.num_columns)):
            plain = column.num_values * BYTES_OF.get(column.physical_type, 8)
            size += max(plain, column.total_uncompressed_size)
            texts |= {column.path_in_schema} if column.physical_type == "BYTE_ARRAY" else set()
    require_within(path, size, "bytes")
    size = 0
    for batch in (
        file.iter_batches(MEASURED_ROWS, columns=texts, use_threads=False) if texts else ()
    ):
        for cells in batch.columns:
            size += (cells.dictionary_decode() if hasattr(cells, "dictionary") else cells).nbytes
        require_within(path, size, "bytes")
