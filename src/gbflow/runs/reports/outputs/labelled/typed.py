"""The formats whose columns have types: Parquet, h5ad, SPSS and Stata."""

import json
import re
from collections.abc import Callable, Container, Iterable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from gbflow.data.columns.strings import spelling_free
from gbflow.data.columns.table import Table
from gbflow.data.label_sets import Listed
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables import statistics
from gbflow.data.readers.tables.marks import YES
from gbflow.data.readers.tables.parquet import opened
from gbflow.data.store.atomic import Content
from gbflow.errors import InputError
from gbflow.runs.reports.outputs.labelled.pieces import LABEL, MARK, Piece, is_ours, joined

CELLS_AT_ONCE = 2**21
LONGEST_NAME = 32  # of a variable in Stata


def parquet(source: Source, table: Table, pieces: Iterable[Piece]) -> Content:
    from pyarrow.parquet import ParquetWriter

    def write(target: Path) -> None:
        with opened(source.path) as file:
            truths = {MARK + f.name for f in file.schema_arrow if pa.types.is_boolean(f.type)}
            added = (_in_their_types(piece, truths) for piece in pieces)
            ahead = next(added)
            own = [i for i, name in enumerate(file.schema_arrow.names) if not is_ours(name)]
            fields = [*map(file.schema_arrow.field, own), *ahead.schema]
            schema = pa.schema(fields, file.schema_arrow.metadata)
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            values = sum(g.column(i).num_values for g in groups for i in range(g.num_columns))
            rows = max(1, CELLS_AT_ONCE * file.metadata.num_rows // max(values, 1))
            with ParquetWriter(target, schema) as writer:
                for batch in file.iter_batches(rows, use_threads=False):
                    while len(ahead) < len(batch):
                        ahead = pa.concat_tables([ahead, next(added)])
                    columns = [*batch.select(own).columns, *ahead[: len(batch)].columns]
                    writer.write_table(pa.table(columns, schema=schema))
                    ahead = ahead[len(batch) :]
        assert not len(ahead)

    return write


def _in_their_types(piece: Piece, truths: set[str]) -> Any:
    """Lists as lists, and marks as booleans if the user's are: the text "False" counts as true."""
    added = {name: np.asarray(cells) for name, cells in piece.added.items()}
    for name in [name for name in added if name.startswith(MARK) and truths & added.keys()]:
        marks = [spelling_free(str(c)) in YES if c != "" else None for c in added[name]]
        added[name] = pa.array(marks, pa.bool_())
    if not isinstance(added[LABEL][0], Listed):
        return pa.table(added)
    lists = [json.loads(cell or "null") for cell in added[LABEL]]
    return pa.table(added | {LABEL: pa.array(lists, pa.list_(pa.string()))})


def h5ad(source: Source, table: Table, pieces: Iterable[Piece]) -> Content:
    from gbflow.data.readers.cells.h5ad import write_labelled

    return partial(write_labelled, source.path, columns=joined(pieces)[1], is_stale=is_ours)


def spss(source: Source, table: Table, pieces: Iterable[Piece]) -> Content:
    from pyreadstat import write_sav

    frame, about, described = _coded(source, pieces)
    described |= {
        "note": about.notes or None,
        "missing_ranges": about.missing_ranges,
        "variable_display_width": about.variable_display_width,
        "variable_measure": about.variable_measure,
    }
    return partial(_write, source, partial(write_sav, frame, row_compress=True, **described))


def stata(source: Source, table: Table, pieces: Iterable[Piece]) -> Content:
    from pyreadstat import write_dta

    frame, about, described = _coded(source, pieces)
    described["missing_user_values"] = about.missing_user_values
    return partial(_write, source, partial(write_dta, frame, version=14, **described))


def _coded(source: Source, pieces: Iterable[Piece]) -> tuple[Any, Any, dict[str, Any]]:
    """The values as they are stored, all that is said of them, and what both programs keep."""
    import pandas as pd

    values, about = statistics.stored(source, user_missing=True, disable_datetime_conversion=True)
    own = {name: _series(cells) for name, cells in values.items() if not is_ours(name)}
    described = {
        "file_label": about.file_label or "",
        "column_labels": about.column_names_to_labels,
        "variable_value_labels": about.variable_value_labels,
        "variable_format": about.original_variable_types,
    }
    for key in ("column_labels", "variable_value_labels", "variable_format"):
        described[key] = {name: said for name, said in described[key].items() if name in own}
    for name, cells in joined(pieces)[1].items():
        own[_variable(name, own)] = cells
    return pd.DataFrame(own), about, described


def _variable(name: str, taken: Container[str]) -> str:
    """A name that both programs accept, whatever the class in it is called."""
    plain = re.sub(r"\W", "_", name)
    endings = (f"_{number}" if number > 1 else "" for number in count(1))
    names = (plain[: LONGEST_NAME - len(ending)] + ending for ending in endings)
    return next(name for name in names if name not in taken)


def _series(cells: list[Any]) -> Any:
    """Whole numbers stay whole, and a column of gaps stays one of numbers."""
    import pandas as pd

    kinds = set(map(type, cells)) - {type(None)}
    return pd.Series(cells, dtype=object if str in kinds else "Int32" if kinds == {int} else float)


def _write(source: Source, writer: Callable[[Path], None], target: Path) -> None:
    from pyreadstat import PyreadstatError, ReadstatError

    try:
        writer(target)
    except (PyreadstatError, ReadstatError) as error:
        raise InputError(
            f"{source.path} cannot be written back ({error}). To get its rows as CSV, end its "
            "name in .data."
        ) from None
