"""Data frames, Arrow tables, arrays and lists as tables."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from gbflow.data.columns.column import Column, Kind
from gbflow.data.columns.strings import Cells, as_text, text_of, to_numpy
from gbflow.data.columns.table import Table, numbered
from gbflow.errors import InputError

NOT_ARROW = (pa.ArrowException, TypeError, ValueError, OverflowError)
FIRST_DAY, LAST_DAY = np.datetime64("0001-01-01"), np.datetime64("9999-12-31")


def is_table(X: Any) -> bool:
    """Whether X has named columns or holds text, and so is more than a matrix of numbers."""
    if hasattr(X, "iloc") and X.ndim == 2:
        return not hasattr(X, "sparse") or not X.shape[1]
    if _is_frame(X):
        return True
    if sparse.issparse(X) or isinstance(X, str):
        return False
    rows = _as_array(X)
    if rows.dtype.kind not in "OUST" or rows.ndim not in (1, 2):
        return rows.dtype.names is not None
    kinds = (str, bytes) if rows.ndim == 2 else (str, bytes, list, np.ndarray)
    ragged = isinstance(X, list) and rows.ndim == 1 and not any(isinstance(c, str) for c in X)
    return not ragged and any(isinstance(cell, kinds) for cell in rows.flat)


def table_of(X: Any) -> Table:
    """Any frame, array or list of rows. A list or Series is one column."""
    if isinstance(X, Table):
        return X
    if hasattr(X, "iloc") and X.ndim == 2:
        labels = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in X.columns]
        named = any(isinstance(label, str) for label in labels)
        columns = [cells_of(series) for _, series in X.items()]
        return _flat("X", [str(label) for label in labels], columns, len(X), named=named)
    if _is_frame(X):
        return from_arrow("X", pa.table(X.collect() if hasattr(X, "collect") else X))
    rows = X.toarray() if sparse.issparse(X) else _as_array(X)
    if rows.dtype.names:
        names = list(rows.dtype.names)
        return _flat("X", names, [cells_of(rows[name]) for name in names], len(rows))
    if rows.ndim not in (1, 2):
        raise InputError(f"X must be a table, or a list of texts, but has shape {rows.shape}.")
    columns = [cells_of(values) for values in (rows.T if rows.ndim == 2 else [rows])]
    return _flat("X", list(map(str, range(len(columns)))), columns, len(rows), named=False)


def matrix_table(matrix: Any) -> Table:
    """A bare matrix of numbers, which stays one column."""
    return numbered("X", ["X"], [Column("X", Kind.VECTOR, matrix)], matrix.shape[0], named=False)


def from_arrow(origin: str, arrow: Any, **more: Any) -> Table:
    """An Arrow table, in which pandas may have noted its index and its categories."""
    noted: dict[str, Any] = {}
    with suppress(ValueError):
        noted = arrow.schema.pandas_metadata or {}
    index = tuple(name for name in noted.get("index_columns", ()) if isinstance(name, str))
    declared = {
        column.get("field_name")
        for column in noted.get("columns", ())
        if column.get("pandas_type") == "categorical"
    }
    columns = [
        as_text(_plain(cells)).dictionary_encode() if name in declared else _plain(cells)
        for name, cells in zip(arrow.column_names, arrow.columns, strict=True)
    ]
    return _flat(origin, arrow.column_names, columns, arrow.num_rows, index=index, **more)


def cells_of(values: Any) -> Cells:
    """One column from Python. Values of mixed types become text, to be read as in a file."""
    if str(getattr(values, "dtype", "")).startswith("period"):
        values = values.dt.to_timestamp()
    with suppress(*NOT_ARROW):
        cells = pa.array(values, from_pandas=True)
        if "pandas.interval" not in str(cells.type):
            return _plain(cells)
    import pandas as pd

    objects = np.fromiter(values, object, len(values))
    objects[pd.isna(objects)] = None
    if any(isinstance(value, np.ndarray | tuple) for value in objects):  # of several dtypes, say
        with suppress(*NOT_ARROW):
            return pa.array([None if v is None else np.asarray(v, float) for v in objects])
    texts = [text_of(value).encode(errors="replace").decode() for value in objects]
    return _plain(pa.array(texts, pa.string()))


def _plain(cells: Any) -> Cells:
    """In one piece, and in the simplest Arrow type that holds it."""
    cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
    kind, types = cells.type, pa.types
    if types.is_dictionary(kind):
        return pa.DictionaryArray.from_arrays(cells.indices, _plain(cells.dictionary))
    if types.is_string(kind) or types.is_large_string(kind) or types.is_string_view(kind):
        return pc.utf8_trim_whitespace(cells.cast(pa.string()))
    if types.is_decimal(kind):
        return cells.cast(pa.string())  # a direct cast does not give the nearest float
    if types.is_date32(kind) or types.is_timestamp(kind):  # a database's "infinity" is a gap
        ticks = to_numpy(cells.view(f"int{kind.bit_width}").fill_null(0))
        days = ticks.astype(f"M8[{getattr(kind, 'unit', 'D')}]").astype("M8[D]")
        return pc.if_else((days >= FIRST_DAY) & (days <= LAST_DAY), cells, None)
    if isinstance(kind, pa.BaseExtensionType):
        return as_text(cells) if "uuid" in str(kind) else _plain(cells.storage)
    return cells.cast(pa.float32()) if types.is_float16(kind) else cells


def _flat(origin: str, names: list[str], columns: list[Cells], rows: int, **more: Any) -> Table:
    """The fields of a nested record become columns such as address.town."""

    def leaves(name: str, cells: Cells) -> Iterator[tuple[str, Cells]]:
        if not pa.types.is_struct(cells.type):
            yield name.strip(), cells
            return
        for field, inner in zip(cells.type, cells.flatten(), strict=True):
            is_label = field.name == "choices" and cells.type.num_fields == 1  # of Label Studio
            yield from leaves(name if is_label else f"{name}.{field.name}", _plain(inner))

    found = [leaf for pair in zip(names, columns, strict=True) for leaf in leaves(*pair)]
    table = numbered(origin, [name for name, _ in found], [c for _, c in found], rows, **more)
    if found and not found[0][0]:  # how a CSV file's row names come back
        return numbered(origin, table.names, table.cells, rows, **more | {"index": ("1",)})
    return table


def _is_frame(X: Any) -> bool:
    """Of polars, Arrow, or any library that can hand its table to Arrow."""
    has_columns = hasattr(type(X), "columns") or hasattr(type(X), "schema")
    return has_columns and (hasattr(X, "__arrow_c_stream__") or hasattr(X, "collect"))


def _as_array(X: Any) -> Any:
    if isinstance(X, list | tuple):
        return np.array(X, dtype=object)  # NumPy would turn numbers beside text into text
    return np.asarray(X)
