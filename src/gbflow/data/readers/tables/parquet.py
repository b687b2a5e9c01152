"""Parquet, whose columns keep their types."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from gbflow.data.columns.frames import from_arrow
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.files.limits import require_table_within, require_within
from gbflow.data.readers.files.raw import PARQUET
from gbflow.data.readers.files.source import Source
from gbflow.errors import InputError

BYTES_OF = {"BOOLEAN": 1, "INT32": 4, "FLOAT": 4}  # other values take eight


def recognises(source: Source) -> bool:
    """A table of text may well start with a column called PAR1."""
    return source.content.startswith(PARQUET) and b"\0" in source.content[:4096]


def read(source: Source) -> Table:
    from pyarrow import parquet

    with readable(source.path):
        file = parquet.ParquetFile(pa.BufferReader(source.content))
        rows, columns = file.metadata.num_rows, len(file.schema_arrow)
        require_table_within(source.path, rows, columns, source.unit)
        _require_size(source, file.metadata)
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


def _require_size(source: Source, metadata: Any) -> None:
    """What the values take once they are written out, however often they repeat."""
    from pyarrow import parquet

    size, texts = 0, set()
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        for column in map(group.column, range(group.num_columns)):
            plain = column.num_values * BYTES_OF.get(column.physical_type, 8)
            size += max(plain, column.total_uncompressed_size)
            texts |= {column.path_in_schema} if column.physical_type == "BYTE_ARRAY" else set()
    require_within(source.path, size, "bytes")
    file = parquet.ParquetFile(pa.BufferReader(source.content), read_dictionary=list(texts))
    flat = [name for name in file.schema_arrow.names if name in texts]
    size = 0
    for group in range(metadata.num_row_groups):
        for column in file.read_row_group(group, flat, use_threads=False).columns:
            for cells in column.chunks:
                if pa.types.is_dictionary(cells.type):
                    lengths = pc.binary_length(cells.dictionary).take(cells.indices)
                    size += pc.sum(lengths, min_count=0).as_py()
        require_within(source.path, size, "bytes")
