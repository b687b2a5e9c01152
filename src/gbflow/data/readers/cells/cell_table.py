"""Single cells as a table: their names, the columns of obs, and one matrix to learn from."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from gbflow.data.columns.frames import cells_of
from gbflow.data.columns.table import Layout, Table, numbered
from gbflow.data.readers.cells.representation import Cells, Representation
from gbflow.data.readers.files.source import Source

HDF5 = b"\x89HDF\r\n\x1a\n"


def recognises(source: Source) -> bool:
    return source.signature == HDF5


def read(source: Source) -> Table:
    return cell_table(source.path, source.options, Layout("h5ad", "cell"))


def cell_table(data: Any, options: Mapping[str, Any], layout: Layout | None = None) -> Table:
    """`data` is an AnnData or a path. For new cells, `options["fitted"]` is the fit's `Schema`."""
    cells, fitted = Cells(data, options.get("rows")), options.get("fitted")
    notes = []
    if fitted and fitted.representation:
        chosen = Representation(**fitted.representation)
        matrix = cells.column_like(chosen)
    else:
        matrix, chosen = cells.column(options.get("representation"))
        notes = [f"The cells were compared by {chosen.name}. --representation chooses another."]
    obs = cells.obs
    index = "cell" if "cell" not in obs else "obs_names"
    names = [index, *map(str, obs.columns)]
    columns = [cells_of(obs.index.astype(str)), *(cells_of(series) for _, series in obs.items())]
    table = numbered(cells.name, names, columns, len(obs), layout=layout, notes=notes)
    return replace(
        table.with_column(matrix.name, matrix),
        index=(index,),
        withheld=tuple(table.names[1:]),
        representation=asdict(chosen),
    )
