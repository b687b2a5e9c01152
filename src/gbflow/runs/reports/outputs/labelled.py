"""labelled.*: the user's own data, in its own format, with the predictions beside it."""

import codecs
import io
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers import citations
from gbflow.data.readers.files.raw import read_bytes
from gbflow.data.store.atomic import Content
from gbflow.data.store.spreadsheet import batches, csv_columns, csv_lines
from gbflow.labelling.answers.rows import ADDED
from gbflow.model.solution import REVIEWS
from gbflow.runs.reports import workbook
from gbflow.runs.reports.outputs import labelled_name
from gbflow.runs.reports.outputs.predictions import labels, rank_cells, statuses
from gbflow.runs.reports.outputs.ris import ris
from gbflow.runs.reports.run import Run

DECIMALS = 4


def labelled(run: Run) -> Content:
    table, options = run.rows.table, run.experiment["data"]
    rows = slice(len(table))  # a node that only the edges name has no row to stand beside
    codes = run.result.codes[rows]
    added = {
        f"{ADDED}label": labels(run.data.classes, codes),
        f"{ADDED}status": statuses(codes, run.data.codes[rows] >= 0),
        f"{ADDED}confidence": run.confidence[rows].astype(float).round(DECIMALS),
        f"{ADDED}review": REVIEWS[run.review[rows]],
    }
    if run.pursuit.ranks is not None:
        added[f"{ADDED}rank"] = rank_cells(run.pursuit.ranks[rows])
    # The name was chosen before the file was read. If its content is another matter, CSV serves.
    suffix, layout = Path(labelled_name(options) or "").suffix, table.layout
    if suffix == ".ris" and layout and layout.format == citations.FORMAT:
        return ris(run)
    writer = WRITERS.get((suffix, layout.format if layout else ""), _csv)
    return writer(Path(options["table"]), table, added)


def _csv(source: Path, table: Table, added: dict[str, Array]) -> Iterator[bytes]:
    layout = table.layout or Layout("delimited")
    separator = layout.separator if layout.separator in (";", "\t", "|") else ","
    own = [column for column, name in enumerate(table.names) if name not in added]
    if layout.encoding not in (None, "utf-8"):
        yield codecs.BOM_UTF8  # a spreadsheet saved the table, and needs this to read UTF-8
    yield csv_lines([[*(table.names[column] for column in own), *added]], separator)
    for part in batches(len(table), len(own)):
        some = table.take(part)
        beside = [values[part] for values in added.values()]
        if separator == ";":  # where semicolons part the cells, commas mark the decimals
            beside = [_with_commas(v) if v.dtype.kind == "f" else v for v in beside]
        yield csv_columns([*map(some.strings, own), *beside], separator)


def _with_commas(values: Array) -> Array:
    return np.array([str(value).replace(".", ",") for value in values.tolist()], dtype=object)


def _xlsx(source: Path, table: Table, added: dict[str, Array]) -> bytes:
    layout = table.layout or Layout("workbook")
    cells = dict(zip(table.records.tolist(), zip(*added.values(), strict=True), strict=True))
    if layout.header_row:
        cells[layout.header_row] = tuple(added)
    content = read_bytes(source)
    if not _is_xlsx(content):
        content = workbook.converted(content)
    replaced = len(added) if table.names[-len(added) :] == list(added) else 0
    return workbook.with_columns(content, layout.sheet, cells, replaced)


def _is_xlsx(content: bytes) -> bool:
    stream = io.BytesIO(content)
    return zipfile.is_zipfile(stream) and workbook.BOOK in zipfile.ZipFile(stream).namelist()


def _parquet(source: Path, table: Table, added: dict[str, Array]) -> Content:
    import pyarrow as pa
    from pyarrow import parquet

    whole = parquet.read_table(pa.BufferReader(read_bytes(source)))
    whole = whole.drop_columns([name for name in added if name in whole.column_names])
    places = np.full(whole.num_rows, -1)
    places[table.lines - 1] = np.arange(len(table))
    beside = pa.array(places, mask=places < 0)  # a row that was left out gets nulls
    for name, values in added.items():
        whole = whole.append_column(name, pa.array(values).take(beside))
    return partial(parquet.write_table, whole)


def _h5ad(source: Path, table: Table, added: dict[str, Array]) -> Content:
    from gbflow.data.readers.cells.h5ad import write_labelled

    return partial(write_labelled, source, columns=added)


WRITERS: dict[tuple[str, str], Callable[[Path, Table, dict[str, Array]], Content]] = {
    (".xlsx", "workbook"): _xlsx,
    (".parquet", "parquet"): _parquet,
    (".h5ad", "h5ad"): _h5ad,
}
