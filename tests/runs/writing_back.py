"""Writing labelled.* without a fit."""

import numpy as np

from gbflow.data.readers.tables.table import read_table
from gbflow.data.store import atomic
from gbflow.runs.reports.outputs import labelled_name
from gbflow.runs.reports.outputs.labelled import given_back
from gbflow.runs.reports.outputs.labelled.pieces import Piece, added_columns

ADDED = ["gbflow_label", "gbflow_status", "gbflow_confidence", "gbflow_review"]


def written_back(path, only_labels=False):
    """Each row's label is its first cell, so that one on another row shows."""
    options = {"table": str(path), "label": "id"}
    table = read_table(path, options)
    rows, none = np.arange(len(table)), np.zeros(len(table), int)
    added = added_columns(table.texts(0), rows, none, rows / 64, none)
    piece = Piece(table, {ADDED[0]: added[ADDED[0]]} if only_labels else added)
    pieces = [piece.take(slice(start, start + 5)) for start in rows[::5]]
    atomic.write(
        target := path.with_name(labelled_name(options)), given_back(options, table, pieces)
    )
    return target
