"""Workbooks: xlsx, xlsb, xls and ods."""

import io
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice, permutations
from typing import Any

from gbflow.data.columns.quantities import is_value
from gbflow.data.columns.strings import text_of, tidy
from gbflow.data.columns.table import Layout
from gbflow.data.readers.files.limits import require_within
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables import zeros
from gbflow.data.readers.tables.grid import Grid, Row, collect, require_data
from gbflow.data.readers.tables.xlsx import Place, SheetXml
from gbflow.errors import InputError, listing, suggest, warn

OLD_OFFICE = b"\xd0\xcf\x11\xe0"
TOP_ROWS = 30


def recognises(source: Source) -> bool:
    return _kind(source) is not None


def read(source: Source) -> Grid:
    """The named sheet, or else the one that suits the purpose best."""
    from python_calamine import CalamineWorkbook

    try:
        content = zeros.ods_as_shown(source.content) if _kind(source) == "ods" else source.content
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return require_data(source.path, _grid(source, _choose(source, book)))
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit, Warning):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            f"{source.path} is not a readable workbook ({error}). It may be damaged, or locked "
            "with a password. Save it as xlsx or CSV."
        ) from None


class _Sheet:
    def __init__(self, source: Source, book: Any, title: str) -> None:
        self.title = title
        self.xml = SheetXml(source.content, title) if _kind(source) == "xlsx" else None
        if self.xml:  # calamine would set memory aside for the whole rectangle
            rows, columns = self.xml.extent()
            require_within(source.path, rows * columns, "cells of a sheet")
        self.cells = book.get_sheet_by_name(title)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's number from 0, and its cells from column A. Blank rows have none."""
        if not self.cells.height:
            return
        margin = [""] * self.cells.start[1]
        for number, values in enumerate(self.cells.iter_rows()):
            blank = values.count("") == len(values)
            yield number, [] if blank else margin + [text_of(value) for value in values]

    @cached_property
    def top(self) -> list[list[str]]:
        return list(islice((cells for _, cells in self.rows() if cells), TOP_ROWS))

    def describes(self, other: "_Sheet") -> bool:
        """Whether it is a codebook: one of its columns lists what a row of the other names."""
        rows = [{tidy(c) for c in row if c and not is_value(c)} for row in other.top]
        for column in zip(*self.top, strict=True):
            listed = {tidy(cell) for cell in column if cell}
            if any(len(listed & row) > max(len(listed) / 2, 1) for row in rows):
                return len(listed) > len(self.top) / 2  # each once, unlike a column of classes
        return False


def _kind(source: Source) -> str | None:
    if source.content.startswith(OLD_OFFICE):
        return "xls"
    if b"opendocument.spreadsheet" in source.content[:200] or (
        "content.xml" in source.members and source.path.suffix == ".ods"
    ):
        return "ods"
    kinds = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb"}
    return next((kind for member, kind in kinds.items() if member in source.members), None)


def _choose(source: Source, book: Any) -> _Sheet:
    sheets = [s for s in book.sheets_metadata if "WorkSheet" in str(s.typ)]
    titles, wanted = [sheet.name for sheet in sheets], source.options.get("sheet")
    if wanted is not None:
        for title in sorted(titles, key=lambda title: title != wanted):
            if tidy(title) == tidy(wanted):
                return _Sheet(source, book, title)
        raise InputError(f"{source.path} has no sheet {wanted!r}. {suggest(wanted, titles)}")
    hidden = {sheet.name for sheet in sheets if "Hidden" in str(sheet.visible)}
    found = [_Sheet(source, book, title) for title in titles]
    found = [sheet for sheet in found if sheet.top] or found[:1]
    suits = {sheet: source.suits(sheet.title, sheet.top) for sheet in found}
    # Any sheet that suits at all may be the one that is meant.
    rivals = [sheet for sheet in found if suits[sheet] >= min(max(suits.values()), 1)]
    pairs = [(a, b) for a, b in permutations(rivals, 2) if 0 < suits[a] <= suits[b]]
    codebooks = {a for a, b in pairs if a.describes(b)}
    rivals = [sheet for sheet in rivals if sheet not in codebooks] or rivals
    chosen = max(rivals, key=lambda sheet: (suits[sheet], sheet.title not in hidden))
    titles = [s.title for s in rivals if s.title not in hidden or chosen.title in hidden]
    if len(titles) > 1:
        warn(
            f"{source.path.name} has the sheets {listing(titles)}, each of which could be meant; "
            f"{chosen.title!r} was read. Choose another with {source.sheet_flag}."
        )
    return chosen


def _grid(source: Source, sheet: _Sheet) -> Grid:
    merged = [(a, b) for a, b in sheet.cells.merged_cell_ranges or () if b[0] > a[0]]
    layout = Layout("workbook", "row", sheet=sheet.title)
    form = f"{_kind(source)}, sheet {sheet.title!r}"
    padded = sheet.xml.padded() if sheet.xml else {}
    if _kind(source) == "xls":
        padded = zeros.padded_in_xls(source.content, sheet.title)
    grid = collect(source.path, _as_shown(sheet, merged, padded), layout, form)
    if unsaved := sheet.xml and sheet.xml.unsaved_formulas():
        row, column = unsaved[0]
        warn(
            f"{source.path.name}: {len(unsaved):,} formulas have no stored values, the first in "
            f"row {row + 1}, column {column + 1}. They were taken as blank. Open the file in a "
            "spreadsheet program and save it, which works them out."
        )
    return replace(grid, notes=["A merged cell counts for each of its rows."] * bool(merged))


def _as_shown(sheet: _Sheet, merged: list[Any], padded: dict[Place, int]) -> Iterator[Row]:
    """The rows as they look: with leading zeros, and a merged cell in each of its rows."""
    starts: dict[int, list[tuple[int, int]]] = {}
    for (row, column), (last, _) in merged:
        starts.setdefault(row, []).append((column, last))
    spanning: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
    for row, cells in sheet.rows():
        if padded:
            cells = [
                c.zfill(padded.get((row, i), 0)) if c.isdigit() else c for i, c in enumerate(cells)
            ]
        for column, last in starts.get(row, ()):
            spanning[column] = last, cells[column] if column < len(cells) else ""
        for column, (last, text) in spanning.items():
            if row <= last and column < len(cells):
                cells[column] = text
        if cells or sheet.cells.width == 1:  # a lone column's blank is an unlabelled node
            yield row + 1, row + 1, cells
