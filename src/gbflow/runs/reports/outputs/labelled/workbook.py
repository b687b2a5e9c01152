"""labelled.xlsx: the predictions join one sheet, inside its table or filter if it has one."""

import io
import re
from collections.abc import Iterable, Sequence
from itertools import count
from xml.sax.saxutils import quoteattr

from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.worksheet.cell_range import CellRange

from gbflow.data.columns.table import Table
from gbflow.data.readers.files.source import Source
from gbflow.errors import warn
from gbflow.runs.reports.outputs.labelled import sheet_xml
from gbflow.runs.reports.outputs.labelled.conversion import as_xlsx
from gbflow.runs.reports.outputs.labelled.package import BOOK, Package
from gbflow.runs.reports.outputs.labelled.pieces import Piece, is_ours, joined
from gbflow.runs.reports.outputs.labelled.sheet_xml import attribute, elements, with_attribute

WHOLE_COLUMNS = r"\g<1>1:\g<2>1048576"


def extended(source: Source, table: Table, pieces: Iterable[Piece]) -> bytes:
    assert table.layout and table.layout.sheet is not None
    content, title, header = source.content, table.layout.sheet, table.layout.header_row
    if BOOK not in source.members:
        content, title = as_xlsx(content, title)
    package, (records, added) = Package(content), joined(pieces)
    place, part = package.sheet(title)
    xml, names = package[part], _names(content, title, header)
    rows = CellRange(
        min_col=1, max_col=1, min_row=header or int(records[0]), max_row=int(records[-1])
    )
    parts = package.linked(part, "table").values()
    tables = {name: area for name in parts for area in _ranges("table", package[name], rows)}
    areas = [*tables.values()] or _ranges("autoFilter", xml, rows)[:1]

    # Columns from an earlier run are filled anew where they are: formulas may refer to them.
    stale = {column: name for column, name in names.items() if is_ours(name)}
    columns = {name: column for column, name in reversed(stale.items()) if name in added}
    if new := [name for name in added if name not in columns]:
        first = _first_free(xml, rows, areas, len(new))
        columns |= zip(new, count(first))
        xml = sheet_xml.with_columns_shown(xml, first, first + len(new) - 1)
    spare = sorted(stale.keys() - columns.values())
    names |= {column: name for name, column in columns.items()}
    for column in spare:  # a table's column must have a name
        is_inside = any(column <= area.max_col for area in tables.values())
        names[column] = f"Column {column}" * is_inside
    order, last = [*(columns[name] for name in added), *spare], max(columns.values())
    values = [*(cells.tolist() for cells in added.values()), *([""] * len(records) for _ in spare)]
    cells = dict(zip(records.tolist(), zip(*values, strict=True), strict=True))
    if header:
        cells[header] = tuple(names[column] for column in order)
    xml = _widened(sheet_xml.with_cells(xml, order, cells, header), "dimension", last)

    if areas and not tables:
        xml = _widened(xml, "autoFilter", last)
        package[BOOK] = _with_filter_widened(package[BOOK], place, last)
    for name, area in tables.items():
        wider = CellRange(None, area.min_col, area.min_row, max(last, area.max_col), area.max_row)
        has_room = all(wider.isdisjoint(other) for other in areas if other is not area)
        if wider == area or (
            has_room and area.min_row == header and _may(package[name], wider, names)
        ):
            package[name] = _table_over(package[name], wider, names, spare)
        else:
            warn(
                f"In labelled.xlsx the predictions are beside the table at {area.coord}, which "
                "could not take them in. Extend it over them before you sort it."
            )
    package[part] = xml
    package.drop_macros()
    return package.to_bytes()


def _names(content: bytes, title: str, header: int | None) -> dict[int, object]:
    """The header's cells, by column."""
    from python_calamine import CalamineWorkbook

    if not header:
        return {}
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(title)
    return dict(enumerate(sheet.to_python(False, nrows=header)[header - 1], 1))


def _first_free(xml: str, rows: CellRange, areas: list[CellRange], width: int) -> int:
    """Next to the table or filter if there is room, and otherwise beyond all that the sheet has."""
    last_rows = sheet_xml.last_rows(xml)
    taken = {column for column, row in last_rows.items() if row >= rows.min_row}
    for area in (*_ranges("mergeCell", xml, rows), *areas):
        taken.update(range(area.min_col, area.max_col + 1))
    for area in areas[:1]:
        if taken.isdisjoint(range(area.max_col + 1, area.max_col + 1 + width)):
            return area.max_col + 1
    return max({*taken, *(() if areas else last_rows)}) + 1


def _may(table: str, area: CellRange, names: dict[int, object]) -> bool:
    """Excel takes only texts for a table's names, and each once. A query's table is the query's."""
    every = [names.get(column) for column in range(area.min_col, area.max_col + 1)]
    distinct = {name.casefold() for name in every if isinstance(name, str) and name}
    return len(distinct) == len(every) and attribute(table, "tableType") in ("", "worksheet")


def _table_over(xml: str, area: CellRange, names: dict[int, object], renamed: Sequence[int]) -> str:
    columns, entries = iter(range(area.min_col, area.max_col + 1)), elements("tableColumn")
    prefix = entries.findall(xml)[0]
    used = max(int(attribute(entry[0], "id")) for entry in entries.finditer(xml))

    def named(entry: re.Match[str]) -> str:
        column = next(columns)
        return with_attribute(entry[0], "name", names[column]) if column in renamed else entry[0]

    xml = entries.sub(named, xml)
    further = "".join(
        f'<{prefix}tableColumn id="{number}" name={quoteattr(str(names[column]))}/>'
        for number, column in enumerate(columns, used + 1)
    )
    xml = xml.replace(f"</{prefix}tableColumns>", f"{further}</{prefix}tableColumns>")
    width = area.size["columns"]
    xml = elements("tableColumns").sub(lambda tag: with_attribute(tag[0], "count", width), xml)
    return _widened(_widened(xml, "table", area.max_col), "autoFilter", area.max_col)


def _ranges(name: str, xml: str, rows: CellRange) -> list[CellRange]:
    """Those of the elements of that name, if they have any of the `rows`."""
    found = filter(None, (attribute(tag[0], "ref") for tag in elements(name).finditer(xml)))
    areas = (CellRange(re.sub(r"^([A-Z]+):([A-Z]+)$", WHOLE_COLUMNS, ref)) for ref in found)
    return [area for area in areas if area.min_row <= rows.max_row and area.max_row >= rows.min_row]


def _widened(xml: str, name: str, last: int) -> str:
    """With the range of the first element of that name reaching column `last`."""

    def widened(tag: re.Match[str]) -> str:
        return with_attribute(tag[0], "ref", _reaching(attribute(tag[0], "ref"), last))

    return elements(name).sub(widened, xml, count=1)


def _with_filter_widened(book: str, place: int, last: int) -> str:
    """The workbook has each filter's range a second time."""

    def widened(name: re.Match[str]) -> str:
        is_ours = attribute(name[1], "localSheetId") == str(place)
        return name[1] + (_reaching(name[2], last) if is_ours else name[2])

    return re.sub(r"(<[^<>]*_xlnm\._FilterDatabase[^>]*>)([^<]*)", widened, book)


def _reaching(ref: str, last: int) -> str:
    def further(end: re.Match[str]) -> str:
        return end[1] + get_column_letter(max(column_index_from_string(end[2]), last))

    return re.sub(r"(:\$?)([A-Z]+)", further, ref)
