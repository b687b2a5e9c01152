"""Where a row has no evidence. Its coordinates are filled in there, and no longer show it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates.categories import MOST_LEVELS, Indicators
from gbflow.data.coordinates.encoder import Encoder
from gbflow.data.coordinates.part import Part
from gbflow.data.coordinates.table import Stacked
from gbflow.data.coordinates.vectors import Matrix

UNSEEN = -1  # in place of a share: a category, or a blank one, that the fit never met


class Gaps(NamedTuple):
    points: Array
    missing: Array | None  # from `gaps_in`
    edges: Array  # from `attribute_edges`


def attribute_edges(encoder: Encoder) -> Array:
    """Attribute i has the coordinates from edge i to the next.

    An attribute is a column, or several columns whose coordinates are mixed.
    """
    return np.cumsum([0, *(width for part in encoder.parts for width in _widths(part))])


def gaps_in(encoder: Encoder, columns: Sequence[Column], points: Array) -> Array | None:
    """For each row and attribute, the share that is missing. None if nothing is."""
    by_name, found, start = {column.name: column for column in columns}, [], 0
    for part in encoder.parts:
        own = [by_name[name] for name in part.names]
        gaps = np.column_stack([*_gaps(part, own, points[:, start : start + part.width])])
        is_mixed = gaps.shape[1] != len(_widths(part))
        found.append((gaps != 0).mean(axis=1, keepdims=True) if is_mixed else gaps)
        start += part.width
    return np.hstack(found, dtype=np.float16) if any(gaps.any() for gaps in found) else None


def _widths(part: Part) -> list[int]:
    first = part.steps[0]
    if isinstance(first, Matrix) and (Kind.NUMBER, first.width) == part.layout[0][1:]:
        return [1] * first.width
    return [width for _, _, width in part.layout]


def _gaps(part: Part, columns: Sequence[Column], points: Array) -> Iterator[Array]:
    if isinstance(first := part.steps[0], Stacked):
        for column, step in zip(columns, first.indicators, strict=True):
            yield _of_category(column.values, step) if step else np.isnan(column.values)
    elif columns[0].kind is Kind.TEXT:  # a text of which nothing is read lies where "" does
        blank = part.points([np.array([""], dtype=object)] * len(columns))
        is_blank = np.isclose(points, blank, rtol=0, atol=1e-5).all(axis=1)
        yield np.column_stack([is_blank] * len(part.layout))
    else:
        yield _of_matrix(columns[0].values, columns[0].kind, len(_widths(part)))


def _of_category(values: Array, step: Indicators) -> Array:
    levels = set(step.levels)
    unseen = set(values.tolist()) - levels if len(levels) < MOST_LEVELS else {""} - levels
    gaps = (values == "").astype(np.int8)
    if unseen:
        gaps[[value in unseen for value in values.tolist()]] = UNSEEN
    return gaps


def _of_matrix(matrix: Any, kind: Kind, attributes: int) -> Array:
    """A zero is a value, but a cell without a single count has shown nothing."""
    if kind is Kind.COUNTS:
        return np.asarray(matrix.sum(axis=1)).ravel() == 0
    if sparse.issparse(matrix) or matrix.dtype.kind != "f":
        return np.zeros((matrix.shape[0], attributes), bool)
    return np.isnan(matrix)
