"""predictions.csv: each row's class, and how likely each class is."""

from collections.abc import Iterator, Sequence

import numpy as np

from gbflow.arrays import Array
from gbflow.data.label_sets import Form, coded
from gbflow.data.store.spreadsheet import batches, csv_columns, csv_lines
from gbflow.model.solution import REVIEWS, Predictions
from gbflow.runs.reports.run import Run

DECIMALS = 8


def table(run: Run) -> Iterator[bytes]:
    data, result = run.data, run.result
    ranks = run.pursuit.ranks
    yield header(data.class_names, *["rank"] * (ranks is not None))
    names = shown(run.labels, data.several)
    for part in batches(run.rows.size, len(data.class_names)):
        ids = data.ids[part] if data.ids else list(map(str, range(part.start + 1, part.stop + 1)))
        found = result.codes[part], result.probabilities[part], run.confidence[part]
        ranked = [] if ranks is None else [rank_cells(ranks[part])]
        yield lines(ids, names, *found, run.given[part], REVIEWS[run.review[part]], *ranked)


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


def lines_of(
    ids: Sequence[str], classes: Sequence[str], found: Predictions, given: Array, form: Form | None
) -> bytes:
    names, codes = coded(classes, found.labels)
    chances = found.probabilities, found.confidence
    return lines(ids, shown(names, form), codes, *chances, given, REVIEWS[found.review])


def shown(names: Sequence[str], form: Form | None) -> list[str]:
    """The labels as the user writes them."""
    return list(map(form.shown, names) if form else names)


def rank_cells(ranks: Array) -> Array:
    return np.array([str(rank or "") for rank in ranks.tolist()], dtype=object)


def labels(classes: Sequence[str], codes: Array) -> Array:
    return np.array([*classes, ""], dtype=object)[codes]


def statuses(codes: Array, given: Array) -> Array:
    return np.array(["unreached", "predicted", "given"], dtype=object)[
        np.where(given, 2, codes >= 0)
    ]
