"""Columns in which each cell is a list of numbers, such as an embedding."""

from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.strings import Cells, is_filled, to_numpy


def as_matrix(cells: Cells) -> Array | None:
    """A row for each cell, NaN for a gap; None unless all hold equally many numbers."""
    if pa.types.is_string(cells.type):
        cells = _lists(cells)
    if cells is None or not hasattr(cells, "flatten") or pa.types.is_map(cells.type):
        return None
    lengths = to_numpy(pc.list_value_length(cells).fill_null(0))
    flat, filled = cells.flatten(), lengths > 0
    is_numeric = pa.types.is_floating(flat.type) or pa.types.is_integer(flat.type)
    if not is_numeric or not filled.any() or (lengths[filled] != lengths.max()).any():
        return None
    values = to_numpy(flat).reshape(-1, lengths.max())
    if filled.all() and values.dtype in (np.float32, np.float64):
        return values
    matrix = np.full((len(cells), lengths.max()), np.nan, np.result_type(values, np.float32))
    matrix[filled] = values
    return matrix


def _lists(cells: Cells) -> Cells | None:
    """Lists that were saved as text: [0.1, 0.2], or [0.1 0.2] as NumPy prints them."""
    filled = is_filled(cells)
    if not filled.any() or not cells[int(filled.argmax())].as_py().startswith("["):
        return None
    inner = pc.utf8_trim(pc.if_else(filled, cells, None), "[] \r\n")
    with suppress(pa.ArrowInvalid):
        parts = pc.ascii_split_whitespace(pc.replace_substring(inner, ",", " "))
        return parts.cast(pa.list_(pa.float64()))
    return None
