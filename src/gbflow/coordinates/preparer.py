"""Preparing a table of numbers and text, with gaps, as coordinates."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.columns.roles import reason_to_skip
from gbflow.coordinates.scaling import Scaler
from gbflow.errors import InputError

MOST_CATEGORIES = 50

Columns = Mapping[str, Array]  # numbers with NaN for gaps, or text with "" for gaps


class Preparer:
    """Learns which columns to use and how. Those named in `keep` are never set aside.

    `notes` says what became of each column.
    """

    def __init__(self, columns: Columns, keep: Collection[str] = ()) -> None:
        self.notes: dict[str, str] = {}
        self.categories: dict[str, Array | None] = {}
        for position, (name, values) in enumerate(columns.items()):
            reason = None if name in keep else reason_to_skip(name, values, position == 0)
            self.notes[name] = f"set aside: {reason}" if reason else self._use(name, values)
        self.scaler = Scaler(self.matrix(columns)) if self.categories else None

    def transform(self, columns: Columns) -> Array | None:
        """Coordinates, or None if no column is of use."""
        return self.scaler.transform(self.matrix(columns)) if self.scaler else None

    def matrix(self, columns: Columns) -> Array:
        """The columns in use, unscaled, with an indicator for each category."""
        parts = []
        for name, kinds in self.categories.items():
            values = columns[name]
            if kinds is not None:
                parts.append(values.astype(object)[:, None] == kinds)
            elif values.dtype.kind == "f":
                parts.append(values[:, None])
            else:
                raise InputError(f"Column {name!r} held numbers in the fit, but now holds text.")
        return np.hstack(parts, dtype=float)

    def _use(self, name: str, values: Array) -> str:
        if values.dtype.kind == "f":
            self.categories[name] = None
            gaps = int(np.isnan(values).sum())
            return "numbers" + (f"; {gaps:,} missing, filled with the median" if gaps else "")
        kinds, counts = np.unique(values[values != ""], return_counts=True)
        self.categories[name] = kinds[np.argsort(-counts, kind="stable")[:MOST_CATEGORIES]]
        gaps = len(values) - int(counts.sum())
        rare = f", the commonest {MOST_CATEGORIES} told apart" * (len(kinds) > MOST_CATEGORIES)
        return f"{len(kinds):,} categories{rare}" + (f"; {gaps:,} missing" if gaps else "")


def holds_text(rows: Any) -> bool:
    """Whether this is a 2-D array, or a list of rows, with text in it."""
    rows = np.array(rows, dtype=object) if isinstance(rows, list) else rows
    if not isinstance(rows, np.ndarray) or rows.ndim != 2 or rows.dtype.kind not in "OU":
        return False
    return any(isinstance(cell, str) for cell in rows.flat)


def as_frame(rows: Any) -> Any:
    """An array as a DataFrame, with numbers restored where NumPy made them text."""
    import pandas as pd

    frame = pd.DataFrame(rows.toarray() if sparse.issparse(rows) else rows)
    for name in frame:
        with suppress(TypeError, ValueError):
            frame[name] = pd.to_numeric(frame[name].replace("nan", None))
    return frame


def frame_columns(frame: Any) -> dict[str, Array]:
    """A pandas DataFrame as columns. Dates become seconds."""
    import pandas as pd

    columns = {}
    for position, label in enumerate(frame.columns):
        series, name = frame.iloc[:, position].infer_objects(), str(label)
        name = name if isinstance(label, str) and name not in columns else f"column {position}"
        if series.dtype.kind == "M":
            series = pd.to_datetime(series, utc=True) - pd.Timestamp(0, tz="UTC")
        if series.dtype.kind == "m":
            series = series.dt.total_seconds()
        if series.dtype.kind in "biuf" or series.isna().all():
            columns[name] = require_finite(
                series.to_numpy(float, na_value=np.nan), f"Column {name!r}"
            )
        else:
            text = series.astype(object).where(series.notna(), "")
            columns[name] = np.array([str(cell).strip().casefold() for cell in text], dtype=object)
    return columns


def require_finite(matrix: Any, what: str) -> Any:
    """Refuse infinity. NaN marks a gap, except in a sparse matrix, where gaps are zeros."""
    if sparse.issparse(matrix):
        if not np.isfinite(matrix.data).all():
            raise InputError(f"{what} is sparse and holds NaN or infinity. Replace them with 0.")
    elif np.isinf(matrix).any():
        row = np.argwhere(np.isinf(matrix))[0][0]
        raise InputError(f"{what} holds infinity in row {row} (counted from 0). Use NaN for gaps.")
    return matrix
