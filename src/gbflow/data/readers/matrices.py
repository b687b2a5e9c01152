"""Matrices in npy, npz and Matrix Market files. Nothing is ever unpickled."""

import io
import math
import re
import zipfile
from pathlib import Path
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from scipy import sparse

from gbflow.data.readers.files import archives
from gbflow.data.readers.files.limits import require_within, within_memory
from gbflow.data.readers.files.source import Source
from gbflow.errors import InputError, listing

NPY = b"\x93NUMPY"
BANNER = re.compile(r"%* ?MatrixMarket\s", re.IGNORECASE)
DAMAGE = (*archives.DAMAGE, SyntaxError, TokenError, LookupError, TypeError, RuntimeError)


def is_matrix_market(source: Source) -> bool:
    return bool(BANNER.match(source.start))


def recognises(source: Source) -> bool:
    if source.members:
        return all(name.endswith(".npy") for name in source.members)
    return source.content.startswith(NPY) or is_matrix_market(source)


def read(source: Source) -> Any:
    """A two-dimensional array or COO matrix of real numbers."""
    path = source.path
    try:
        matrix = _market(source) if is_matrix_market(source) else _numpy(source)
    except InputError:
        raise
    except DAMAGE as error:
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


def read_matrix(path: Path, content: bytes) -> Any:
    source = Source(path).holding(content)
    if not recognises(source):
        raise InputError(f"{path} is not an npy, npz or Matrix Market file. Save it as one.")
    with within_memory(path):
        return read(source)


def _market(source: Source) -> Any:
    from scipy.io import mminfo, mmread

    text = re.sub(rb"\r\n?", b"\n", source.text.strip()) + b"\n"
    text = re.sub(rb"(?i)\A%* ?MatrixMarket", b"%%MatrixMarket", text)
    rows, columns, entries, *_ = mminfo(io.BytesIO(text))
    _require_shape(source.path, (rows, columns))
    require_within(source.path, entries, "cells")
    if entries > 2 * len(text):
        raise ValueError(f"it is too short for the {entries:,} entries that it declares")
    return mmread(io.BytesIO(text), spmatrix=False)


def _numpy(source: Source) -> Any:
    path, content = source.path, source.content
    if not source.members:
        _require_shape(path, _declared_shape(path, io.BytesIO(content)))
        return np.load(io.BytesIO(content), allow_pickle=False)
    archive = zipfile.ZipFile(io.BytesIO(content))
    shapes = [_declared_shape(path, archive.open(name)) for name in source.members]
    loaded = np.load(io.BytesIO(content), allow_pickle=False)
    if {"format", "shape", "data"} <= set(loaded.files):
        _require_shape(path, loaded["shape"])
        matrix = sparse.load_npz(io.BytesIO(content))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return sparse.coo_array(matrix)
    if len(loaded.files) != 1:
        raise InputError(f"{path} holds the arrays {listing(loaded.files)}. Save just one.")
    _require_shape(path, shapes[0])
    return loaded[loaded.files[0]]


def _declared_shape(path: Path, stream: IO[bytes]) -> tuple[int, ...]:
    """From an array's header alone."""
    version = np.lib.format.read_magic(stream)
    header = (
        np.lib.format.read_array_header_1_0
        if version == (1, 0)
        else np.lib.format.read_array_header_2_0
    )
    shape, _, dtype = header(stream)
    require_within(path, math.prod(shape) * dtype.itemsize, "bytes")
    return shape


def _require_shape(path: Path, shape: Any) -> None:
    for amount, unit in zip(shape, ("rows", "feature columns"), strict=False):
        require_within(path, int(amount), unit)
