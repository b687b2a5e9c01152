"""Which columns are encoded together, and by which module."""

from collections.abc import Iterator, Sequence

import numpy as np

from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates import expression, table, text, vectors
from gbflow.data.coordinates.part import Part, sample_of
from gbflow.data.coordinates.relations import related

IN_TABLE = (Kind.NUMBER, Kind.CATEGORY)
MATRICES = {Kind.VECTOR: vectors.fit, Kind.EMBEDDING: vectors.fit, Kind.COUNTS: expression.fit}
COMPARED_TEXTS = 1_000  # rows; enough to see whether two columns treat the same subjects


def fitted_parts(
    columns: Sequence[Column], metric: str | None, scaled: bool, texts: text.Options
) -> Iterator[Part]:
    """A `metric` is for the matrices. If there are none, it makes a vector of the numbers."""
    matrices = [column for column in columns if column.kind in MATRICES]
    own_metric = None if matrices else metric
    for kinds in [(kind,) for kind in IN_TABLE] if own_metric else [IN_TABLE]:
        if group := [column for column in columns if column.kind in kinds]:
            yield table.fit(group, own_metric, scaled)
    for group in related_texts([column for column in columns if column.kind is Kind.TEXT]):
        yield text.fit(group, texts)
    for column in matrices:
        yield MATRICES[column.kind](column, metric, scaled)


def related_texts(columns: list[Column]) -> list[list[Column]]:
    """A title and its article are best read as one text, but a sender's name would blur it."""
    from scipy.sparse.csgraph import connected_components

    if len(columns) < 2:
        return [columns] if columns else []
    samples = sample_of(columns, COMPARED_TEXTS)
    points = [text.rough_points(texts) for texts in samples]
    groups = connected_components(related(points))[1]
    return [[columns[i] for i in np.flatnonzero(groups == group)] for group in np.unique(groups)]
