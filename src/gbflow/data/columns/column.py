"""A column with its type, which it keeps until it is coordinates."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Kind(StrEnum):
    """What a column is, and so what its `values` hold."""

    NUMBER = "number"  # floats, with NaN for gaps; a date is its seconds
    CATEGORY = "category"  # strings in one spelling, with "" for gaps
    TEXT = "text"  # strings as they were typed, with "" for gaps
    COUNTS = "counts"  # a rows × genes matrix of raw counts, sparse or dense
    VECTOR = "vector"  # a rows × dimensions matrix: an embedding, components or bare features
    EMBEDDING = "embedding"  # such a matrix, whose dimensions are known to share one unit
    ID = "id"  # strings as they were typed; never an attribute


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: Kind
    values: Any
