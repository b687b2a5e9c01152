"""A random number for each row that follows from its content alone.

It does not depend on the row's neighbours, the order of the columns, or whether a number is
stored as such or as text. So a sample drawn by it is the same however a table is split or saved.
"""

import hashlib
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.column import Column
from gbflow.data.columns.strings import Cells, as_text, name_key, to_numpy

NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
BLANK = np.uint64(0)


def row_hashes(columns: Mapping[str, Cells | Column], seed: int) -> Array:
    total: Array = np.zeros(1, np.uint64)
    for name, cells in columns.items():
        total = total + _mixed(cell_hashes(cells) ^ np.uint64(_hash(f"{seed} {name_key(name)}")))
    return total


def cell_hashes(cells: Cells | Column) -> Array:
    """Equal for equal cells, and BLANK for blank ones."""
    if isinstance(cells, Column):
        places = _mixed(np.arange(1, cells.values.shape[1] + 1, dtype=np.uint64))
        return _mixed(_bits(cells.values) ^ places).sum(axis=1, dtype=np.uint64)
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        return _bits(to_numpy(cells))
    texts = as_text(cells)
    with suppress(pa.ArrowInvalid):
        numbers = texts.cast(pa.float64())
        if pc.all(pc.is_finite(numbers)).as_py():
            return _bits(to_numpy(numbers))
    encoded = texts.dictionary_encode()
    distinct, is_number = encoded.dictionary, pc.match_substring_regex(encoded.dictionary, NUMBER)
    hashes, numeric = np.empty(len(distinct), np.uint64), to_numpy(is_number)
    hashes[numeric] = _bits(to_numpy(distinct.filter(is_number).cast(pa.float64())))
    words = distinct.filter(pc.invert(is_number)).to_pylist()
    hashes[~numeric] = np.array([_hash(word) if word else BLANK for word in words], np.uint64)
    return hashes[to_numpy(encoded.indices)]


def _bits(numbers: Array) -> Array:
    numbers = numbers.astype(float) + 0.0  # which makes -0 into 0
    return np.where(np.isnan(numbers), BLANK, ~numbers.view(np.uint64))


def _hash(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())


def _mixed(bits: Array) -> Array:
    """SplitMix64's finalizer: each bit of the input flips half of the output's."""
    bits = (bits ^ (bits >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> 27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> 31)
