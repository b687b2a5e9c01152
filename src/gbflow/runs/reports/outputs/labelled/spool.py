"""Labelled rows that wait on disk, so that any number of them takes no more memory."""

import pickle
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

import numpy as np

from gbflow.data.columns.column import Column
from gbflow.data.columns.table import Table
from gbflow.runs.reports.outputs.labelled.pieces import Piece


class Spool:
    """`file` is a temporary one, which nothing else can have written to."""

    table: Table  # without rows. The first piece shows the header, and the last the encoding

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._count = file, 0

    def add(self, piece: Piece, with_cells: bool) -> None:
        table, layout = piece.table, piece.table.layout
        kept = [i for i, cells in enumerate(table.cells) if not isinstance(cells, Column)]
        # Arrow would store a slice with all that it was cut from.
        rows = table.only_columns(kept if with_cells else []).take(np.arange(len(table)))
        pickle.dump(Piece(rows, piece.added), self._file)
        if not self._count:
            self.table = table.take(np.arange(0))
        elif layout and (first := self.table.layout):
            self.table = replace(self.table, layout=replace(first, encoding=layout.encoding))
        self._count += 1

    def __iter__(self) -> Iterator[Piece]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._count))
