"""predictions.csv: each row's class, and how likely each class is."""

from collections.abc import Iterator, Sequence

import numpy as np

from gbflow.arrays import Array
from gbflow.data.store.spreadsheet import batches, csv_columns, csv_lines
from gbflow.model.solution import REVIEWS, Predictions
from gbflow.runs.reports.run import Run

DECIMALS = 8


def table(run: Run) -> Iterator[bytes]:
    data, result = run.data, run.result
    ranks = run.pursuit.ranks
    yield header(data.classes, *["rank"] * (ranks is not None))
    for part in batches(run.rows.size, len(data.classes)):
        ids = data.ids[part] if data.ids else list(map(str, range(part.start + 1, part.stop + 1)))
        given, review = data.codes[part] >= 0, REVIEWS[run.review[part]]
        found = result.codes[part], result.probabilities[part], run.confidence[part]
        ranked = [] if ranks is None else [rank_cells(ranks[part])]
        yield lines(ids, data.classes, *found, given, review, *ranked)


def header(classes: Sequence[str], *more: str) -> bytes:
    chances = (f"p_{name}" for name in classes)
    return csv_lines([["id", "label", "status", "confidence", *chances, "review", *more]])


def lines(
    ids: Sequence[str],
    classes: Sequence[str],
    codes: Array,
    probabilities: Array,
    confidence: Array,
    given: Array,
    *last: Array,
) -> bytes:
    chances = probabilities.astype(float).round(DECIMALS)
    cells = [
        labels(classes, codes),
        statuses(codes, given),
        confidence.astype(float).round(DECIMALS),
    ]
    return csv_columns([ids, *cells, *chances.T, *last])


def lines_of(ids: Sequence[str], classes: Sequence[str], found: Predictions, given: Array) -> bytes:
    chances = found.probabilities
    return lines(
        ids,
        classes,
        found.labels,
        chances,
        chances.max(axis=1, initial=0),
        given,
        REVIEWS[found.review],
    )


def rank_cells(ranks: Array) -> Array:
    return np.array([str(rank or "") for rank in ranks.tolist()], dtype=object)


def labels(classes: Sequence[str], codes: Array) -> Array:
    return np.array([*classes, ""], dtype=object)[codes]


def statuses(codes: Array, given: Array) -> Array:
    return np.array(["unreached", "predicted", "given"], dtype=object)[
        np.where(given, 2, codes >= 0)
    ]
