"""The columns that gbflow adds to a user's rows."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.names import ADDED
from gbflow.data.columns.table import Table
from gbflow.data.label_sets import Form, marks_of
from gbflow.data.store.spreadsheet import Coded
from gbflow.model.solution import REVIEWS
from gbflow.runs.reports.outputs.predictions import STATUSES, rank_cells, shown, status_codes

DECIMALS = 4
# In a file that was labelled before, columns of these names make way for the new ones.
LABEL, STATUS, CONFIDENCE, REVIEW, RANK = OURS = tuple(
    ADDED + name for name in ("label", "status", "confidence", "review", "rank")
)
MARK = f"{ADDED}is_"  # and then a class, where the user has a column of marks for each


def is_ours(name: object) -> bool:
    return name in OURS or str(name).startswith(MARK)


class Piece(NamedTuple):
    """Some rows that follow each other in the file."""

    table: Table
    added: dict[str, Array | Coded]

    def take(self, rows: slice) -> "Piece":
        return Piece(self.table.take(rows), {name: v[rows] for name, v in self.added.items()})


def added_columns(
    classes: Sequence[str],
    codes: Array,
    given: Array,
    confidence: Array,
    review: Array,
    ranks: Array | None = None,
    form: Form | None = None,
    single: Sequence[str] = (),
) -> dict[str, Array | Coded]:
    """With a `form`, the `classes` are sets of the `single` ones."""
    columns: dict[str, Array | Coded] = {
        LABEL: Coded(shown([*classes, ""], form), codes),
        STATUS: Coded(STATUSES, status_codes(codes, given)),
        CONFIDENCE: confidence.astype(float).round(DECIMALS),
        REVIEW: Coded(REVIEWS, review),
    }
    if form and form.columns:
        names = list(dict.fromkeys([*form.columns, *single]))
        signs = np.array([form.no, form.yes, ""], dtype=object)  # the last for an unreached row
        if {form.no, form.yes} == {"0", "1"} and (codes >= 0).all():
            signs = signs[:2].astype(int)
        marks = np.vstack([marks_of(classes, names), np.full(len(names), -1)]).T
        columns |= {MARK + name: signs[own[codes]] for name, own in zip(names, marks, strict=True)}
    return columns if ranks is None else columns | {RANK: rank_cells(ranks)}


def joined(pieces: Iterable[Piece]) -> tuple[Array, dict[str, Array]]:
    """Each row's number in a spreadsheet, and the added columns."""
    records, parts = zip(*((piece.table.records, piece.added) for piece in pieces), strict=True)
    added = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return np.concatenate(records), added
