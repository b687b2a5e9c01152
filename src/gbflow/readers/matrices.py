"""Matrices in npy, npz and Matrix Market files. Nothing is ever unpickled."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from gbflow.errors import InputError, listing
from gbflow.readers.limits import require_within
from gbflow.readers.raw import ZIP, as_utf8

NPY = b"\x93NUMPY"
DAMAGE = (
    ValueError,
    OSError,
    EOFError,
    KeyError,
    IndexError,
    TypeError,
    OverflowError,
    MemoryError,
)


def is_matrix_market(content: bytes) -> bool:
    return b"%%matrixmarket" in content[:80].replace(b"\0", b"").lower()


def is_matrix(content: bytes) -> bool:
    if content.startswith(ZIP):
        return all(
            name.endswith(".npy") for name in zipfile.ZipFile(io.BytesIO(content)).namelist()
        )
    return content.startswith(NPY) or is_matrix_market(content)


def read_matrix(path: Path, content: bytes) -> Any:
    """A two-dimensional array or COO matrix of real numbers."""
    if not is_matrix(content):
        raise InputError(f"{path} is not an npy, npz or Matrix Market file. Save it as one.")
    try:
        matrix = _market(path, content) if is_matrix_market(content) else _numpy(path, content)
    except InputError:
        raise
    except (*DAMAGE, zipfile.BadZipFile, zlib.error) as error:
        if "pickle" in str(error):
            error = ValueError("it holds Python objects, which are never loaded")
        raise InputError(
            f"{path} cannot be read: {str(error).rstrip('.')}. Save it again as plain numbers."
        ) from None
    matrix = matrix.reshape(-1, 1) if matrix.ndim == 1 else matrix
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or 0 in matrix.shape:
        raise InputError(
            f"{path} holds {matrix.dtype} values in the shape {matrix.shape}. "
            "Save a table of real numbers, with one row for each node."
        )
    return matrix


def _market(path: Path, content: bytes) -> Any:
    from scipy.io import mminfo, mmread

    lines = as_utf8(path, content).strip().replace(b"\r\n", b"\n").replace(b"\r", b"\n") + b"\n"
    rows, columns, entries, *_ = mminfo(io.BytesIO(lines))
    _require_shape(path, (rows, columns))
    require_within(path, entries, "cells")
    return mmread(io.BytesIO(lines), spmatrix=False)


def _numpy(path: Path, content: bytes) -> Any:
    loaded = np.load(io.BytesIO(content), allow_pickle=False)
    if isinstance(loaded, np.ndarray):
        return loaded
    if {"format", "shape", "data"} <= set(loaded.files):
        _require_shape(path, loaded["shape"])
        matrix = sparse.load_npz(io.BytesIO(content))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return sparse.coo_array(matrix)
    if len(loaded.files) != 1:
        raise InputError(f"{path} holds the arrays {listing(loaded.files)}. Save just one.")
    return loaded[loaded.files[0]]


def _require_shape(path: Path, shape: Any) -> None:
    require_within(path, int(shape[0]), "rows")
    require_within(path, int(shape[-1]), "feature columns")
