"""Tables that are not text: xlsx and Parquet."""

import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gbflow.errors import InputError, listing, suggest, warn
from gbflow.readers.grid import Grid, collect, tidy
from gbflow.readers.limits import require_within


def read_xlsx(path: Path, content: bytes, sheet: str | None, label: str) -> Grid:
    """The named sheet, or else the first that mentions the label column."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles, which we do not read
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        page = _choose(path, book.worksheets, sheet, label)
        page.reset_dimensions()  # some writers declare them wrongly
        return collect(path, _sheet_rows(page), f"xlsx, sheet {page.title!r}")
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(
            f"{path} is not a readable xlsx workbook ({error}). Save it as xlsx or CSV."
        ) from None


def _choose(path: Path, pages: list[Any], sheet: str | None, label: str) -> Any:
    titles = [page.title for page in pages]
    if sheet is not None:
        for page in pages:
            if tidy(page.title) == tidy(sheet):
                return page
        raise InputError(f"{path} has no sheet {sheet!r}. {suggest(sheet, titles)}")

    def top(page: Any) -> set[str]:
        rows = page.iter_rows(max_row=30, values_only=True)
        return {tidy(str(value)) for row in rows for value in row if value is not None}

    fitting = [page for page in pages if tidy(label) in top(page)]
    fitting = fitting or [page for page in pages if top(page)] or pages
    if len(fitting) > 1:
        warn(
            f"{path.name} has the sheets {listing(titles)}; {fitting[0].title!r} was read. "
            "Choose another with --sheet."
        )
    return fitting[0]


def _sheet_rows(page: Any) -> Iterator[tuple[int, list[str]]]:
    for line, row in enumerate(page.iter_rows(), 1):
        cells = [_as_shown(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        yield line, cells


def _as_shown(cell: Any) -> str:
    """An id such as 007 is often the number 7 with the format 000."""
    if type(cell.value) is int and set(cell.number_format or "") == {"0"}:
        return str(cell.value).zfill(len(cell.number_format))
    return _text(cell.value)


def read_parquet(path: Path, content: bytes) -> Grid:
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise InputError(
            f"{path} is a Parquet file, which needs the parquet extra: pip install pyarrow."
        ) from None

    def rows(source: Any) -> Iterator[list[str]]:
        yield source.schema_arrow.names
        for batch in source.iter_batches(20_000):
            columns = [[_text(value) for value in column.to_pylist()] for column in batch.columns]
            yield from map(list, zip(*columns, strict=True))

    try:
        source = parquet.ParquetFile(io.BytesIO(content))
        require_within(path, source.metadata.num_rows, "rows")
        require_within(path, source.metadata.num_rows * source.metadata.num_columns, "cells")
        return collect(path, enumerate(rows(source)), "Parquet")
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{path} is not readable Parquet ({error}). Write it again.") from None


def _text(value: Any) -> str:
    if isinstance(value, float):
        whole = value.is_integer() and abs(value) < 1e15
        return "" if value != value else str(int(value)) if whole else repr(value)
    return "" if value is None else str(value)
