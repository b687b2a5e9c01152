"""predictions.csv: each row's class, and how likely each class is."""

from collections.abc import Iterator, Sequence

import numpy as np

from gbflow.arrays import Array
from gbflow.data.label_sets import Form, coded
from gbflow.data.store.spreadsheet import Coded, batches, csv_columns, csv_lines
from gbflow.machine import in_order
from gbflow.model.solution import REVIEWS, Predictions
from gbflow.runs.reports.run import Run

STATUSES = np.array(["unreached", "predicted", "given"], dtype=object)


def table(run: Run) -> Iterator[bytes]:
    data, result = run.data, run.result
    ranks = run.pursuit.ranks
    yield header(data.class_names, *["rank"] * (ranks is not None))
    names = shown(run.labels, data.several)
    confidence, given, review = run.confidence, run.given, run.review

    def written(part: slice) -> bytes:
        ids = data.ids[part] if data.ids else np.arange(part.start, part.stop) + 1
        found = result.codes[part], result.probabilities[part], confidence[part], given[part]
        ranked = [] if ranks is None else [rank_cells(ranks[part])]
        return lines(ids, names, *found, review[part], *ranked)

    yield from in_order(written, batches(run.rows.size, len(data.class_names)))


def header(classes: Sequence[str], *more: str) -> bytes:
    chances = (f"p_{name}" for name in classes)
    return csv_lines([["id", "label", "status", "confidence", *chances, "review", *more]])


def lines(
    ids: Sequence[str] | Array,
    classes: Sequence[str],
    codes: Array,
    probabilities: Array,
    confidence: Array,
    given: Array,
    review: Array,
    *last: Array,
) -> bytes:
    cells = Coded([*classes, ""], codes), Coded(STATUSES, status_codes(codes, given))
    return csv_columns([ids, *cells, confidence, probabilities, Coded(REVIEWS, review), *last])


def lines_of(
    ids: Sequence[str] | Array,
    classes: Sequence[str],
    found: Predictions,
    given: Array,
    form: Form | None,
) -> bytes:
    names, codes = coded(classes, found.labels)
    chances = found.probabilities, found.confidence
    return lines(ids, shown(names, form), codes, *chances, given, found.review)


def shown(names: Sequence[str], form: Form | None) -> list[str]:
    """The labels as the user writes them."""
    return list(map(form.shown, names) if form else names)


def rank_cells(ranks: Array) -> Array:
    return np.array([str(rank or "") for rank in ranks.tolist()], dtype=object)


def status_codes(codes: Array, given: Array) -> Array:
    return np.where(given, 2, codes >= 0)
