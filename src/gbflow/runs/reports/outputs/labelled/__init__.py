"""labelled.*: the user's own file, with the predictions beside its rows."""

from collections.abc import Callable, Iterable
from pathlib import Path

from gbflow.data.columns.table import Table
from gbflow.data.readers.files.source import Source
from gbflow.data.store.atomic import Content
from gbflow.errors import InputError
from gbflow.runs.config.types import DataSpec
from gbflow.runs.reports.outputs import labelled_name
from gbflow.runs.reports.outputs.labelled import delimited, ris, typed
from gbflow.runs.reports.outputs.labelled.pieces import Piece, added_columns
from gbflow.runs.reports.run import Run

Writer = Callable[[Source, Table, Iterable[Piece]], Content]


def _workbook(source: Source, table: Table, pieces: Iterable[Piece]) -> Content:
    from gbflow.runs.reports.outputs.labelled import workbook  # openpyxl is slow to import

    return workbook.extended(source, table, pieces)


# By the suffix that is written and the format that was read.
WRITERS: dict[tuple[str, str], Writer] = {
    (".csv", "delimited"): delimited.extended,
    (".xlsx", "workbook"): _workbook,
    (".parquet", "parquet"): typed.parquet,
    (".h5ad", "h5ad"): typed.h5ad,
    (".sav", "statistics"): typed.spss,
    (".dta", "statistics"): typed.stata,
    (".ris", "citations"): ris.ris,
}


def labelled(run: Run) -> Content:
    table, ranks = run.rows.table, run.pursuit.ranks
    columns = added_columns(
        run.labels,
        run.result.codes,
        run.given,
        run.confidence,
        run.review,
        ranks,
        run.data.several,
        run.data.class_names,
    )
    # A node that only the edges name has no row to stand beside.
    return given_back(
        run.experiment["data"], table, [Piece(table, columns).take(slice(len(table)))]
    )


def given_back(options: DataSpec, table: Table, pieces: Iterable[Piece]) -> Content:
    """`table` shows how the file is laid out, and need not have any rows."""
    source = Source(Path(options["table"]), options)
    if writer := writer_for(options, table):
        return writer(source, table, pieces)
    if labelled_name(options) == "labelled.csv":
        return delimited.from_cells(table, pieces)
    raise InputError(f"{source.path} is not what its name says. Unpack it, or rename it.")


def writer_for(options: DataSpec, table: Table) -> Writer | None:
    """None if the file cannot be copied, and has to be made from the table's cells."""
    suffix = Path(labelled_name(options) or "").suffix
    return WRITERS.get((suffix, table.layout.format if table.layout else ""))
