"""A matrix of features beside a table."""

from pathlib import Path

import numpy as np
from scipy import sparse

from gbflow.data.columns.column import Column, Kind
from gbflow.data.columns.table import Table
from gbflow.data.readers.files.raw import read_bytes
from gbflow.data.readers.matrices import read_matrix
from gbflow.errors import InputError

NAME = "--features"  # of its column; the same for any file, so that new rows may have another


def with_features(table: Table, path: Path) -> Table:
    """The table with the file's matrix as one more column."""
    matrix = read_matrix(path, read_bytes(path))
    if matrix.shape[0] != len(table):
        raise InputError(
            f"{path} has {matrix.shape[0]:,} rows, but the table has {len(table):,}. "
            "Row i of the features must be row i of the table."
        )
    if sparse.issparse(matrix):
        matrix = sparse.csr_array(matrix, dtype=float)
        if not np.isfinite(matrix.data).all():
            raise InputError(f"{path} is sparse and holds NaN or infinity. Replace them with 0.")
    elif matrix.dtype.kind == "f" and np.isinf(matrix).any():
        row = int(np.isinf(matrix).any(axis=1).argmax())
        raise InputError(f"{path} holds infinity in row {row} (counted from 0). Use NaN for gaps.")
    return table.with_column(NAME, Column(NAME, Kind.VECTOR, matrix))
