"""Single cells as a table: their names, the columns of obs, and one matrix to learn from."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import pyarrow as pa

from gbflow.data.columns.column import Column
from gbflow.data.columns.frames import cells_of
from gbflow.data.columns.table import Layout, Table, numbered
from gbflow.data.coordinates.expression import reading_of
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.readers.cells.new_cells import reader_like
from gbflow.data.readers.cells.representation import Cells, Representation
from gbflow.data.readers.cells.tenx_files import tenx_files
from gbflow.data.readers.files.source import Source
from gbflow.errors import InputError

HDF5 = b"\x89HDF\r\n\x1a\n"
BATCH_ENTRIES = 2**24  # of a matrix, which is mostly zeros


def recognises(source: Source) -> bool:
    return tenx_files(source.path) is not None or source.signature == HDF5


def read(source: Source) -> Table:
    if preparation := source.options.get("preparation"):
        return next(new_cells(source.path, preparation, whole=True))
    table = cell_table(source.path, source.options)
    label = str(source.options.get("label", ""))
    if table.layout and table.layout.format == "10x" and label and not table.matches(label):
        return table.with_column(label, pa.repeat("", len(table)))  # it has no place for labels
    return table


def cell_table(data: Any, options: Mapping[str, Any]) -> Table:
    """`data` is an AnnData or a path."""
    cells = Cells(data)
    matrix, chosen = cells.column(options.get("representation"))
    note = f"The cells were compared by {chosen.name}. --representation chooses another."
    return replace(_table(cells, cells.obs, matrix, chosen), notes=[note])


def new_cells(data: Any, preparation: Preparation, whole: bool = False) -> Iterator[Table]:
    """In batches, each with the matrix in the form that the fit had."""
    if not (state := preparation.schema.representation):
        yield cell_table(data, {})
        return
    cells, fitted = Cells(data), Representation(**state)
    read, width = reader_like(cells, fitted, reading_of(preparation.encoder.parts))
    if not (count := len(cells.obs)):
        raise InputError(f"{cells.name} has no cells. Save the data to it again.")
    height = count if whole else max(1, BATCH_ENTRIES // width)
    for start in range(0, count, height):
        rows = slice(start, start + height)
        table = _table(cells, cells.obs.iloc[rows], read(None if whole else rows), fitted)
        yield replace(table, lines=table.lines + start, records=table.records + start)


def _table(cells: Cells, obs: Any, matrix: Column, chosen: Representation) -> Table:
    index = "cell" if "cell" not in obs else "obs_names"
    names = [index, *map(str, obs.columns)]
    columns = [cells_of(obs.index.astype(str)), *(cells_of(series) for _, series in obs.items())]
    layout = Layout(cells.elements.format, "cell") if cells.elements.format else None
    table = numbered(cells.name, names, columns, len(obs), layout=layout)
    return replace(
        table.with_column(matrix.name, matrix),
        index=(index,),
        withheld=tuple(table.names[1:]),
        representation=vars(chosen),
    )
