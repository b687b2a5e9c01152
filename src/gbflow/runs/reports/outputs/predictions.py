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
    yield header(data.classes)
    for part in batches(run.rows.size, len(data.classes)):
        ids = data.ids[part] if data.ids else list(map(str, range(part.start + 1, part.stop + 1)))
        given, review = data.codes[part] >= 0, REVIEWS[run.review[part]]
        yield lines(
            ids, data.classes, result.codes[part], result.probabilities[part], given, review
        )


def header(classes: Sequence[str]) -> bytes:
    chances = (f"p_{name}" for name in classes)
    return csv_lines([["id", "label", "status", "confidence", *chances, "review"]])


def lines(
    ids: Sequence[str],
    classes: Sequence[str],
    codes: Array,
    probabilities: Array,
    given: Array,
    review: Array,
) -> bytes:
    chances = probabilities.astype(float).round(DECIMALS)
    cells = [labels(classes, codes), statuses(codes, given), chances.max(axis=1, initial=0)]
    return csv_columns([ids, *cells, *chances.T, review])


def lines_of(ids: Sequence[str], classes: Sequence[str], found: Predictions, given: Array) -> bytes:
    return lines(ids, classes, found.labels, found.probabilities, given, REVIEWS[found.review])


def labels(classes: Sequence[str], codes: Array) -> Array:
    return np.array([*classes, ""], dtype=object)[codes]


def statuses(codes: Array, given: Array) -> Array:
    return np.array(["unreached", "predicted", "given"], dtype=object)[
        np.where(given, 2, codes >= 0)
    ]
