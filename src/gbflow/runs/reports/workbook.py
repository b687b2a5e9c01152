"""Adding columns to one sheet of an xlsx workbook, and leaving all else in it byte for byte.

Loading and saving it with openpyxl would drop its charts, and the stored value of every formula.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping, Sequence
from xml.sax.saxutils import escape

from defusedxml import ElementTree
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import column_index_from_string, get_column_letter

BOOK, LINKS, TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
WITH_MACROS = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
PLAIN = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
ROW = re.compile(r"<((?:\w+:)?)row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
CELL = re.compile(r"<((?:\w+:)?)c\b([^>]*?)(?:/>|>(.*?)</\1c>)", re.DOTALL)
PLACE = re.compile(r"""\br=["']([A-Z]*)(\d+)""")
SPANS = re.compile(r"""\sspans=["'][^"']*["']""")
DIMENSION = re.compile(r"""(<(?:\w+:)?dimension ref=["'][A-Z]+\d+:)([A-Z]+)""")


def with_columns(
    content: bytes, sheet: str | None, cells: Mapping[int, Sequence[str | float]], replaced: int = 0
) -> bytes:
    """`cells`, by row number, follow the sheet's columns, less its last `replaced` ones."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        chosen = _part_of(source, sheet)
        for member in source.infolist():
            part = source.read(member)
            if member.filename == chosen:
                part = _extended(part.decode(), cells, replaced).encode()
            elif member.filename == TYPES:  # or Excel refuses it under the name xlsx
                part = part.replace(WITH_MACROS, PLAIN)
            target.writestr(member, part, zipfile.ZIP_DEFLATED, compresslevel=3)
    return result.getvalue()


def converted(content: bytes) -> bytes:
    """An xls or ods workbook as xlsx: every sheet, with each value in its place."""
    from python_calamine import CalamineWorkbook

    source, book = CalamineWorkbook.from_filelike(io.BytesIO(content)), Workbook()
    book.remove(book.worksheets[0])
    for name in source.sheet_names:
        page = book.create_sheet(name)
        for row, values in enumerate(source.get_sheet_by_name(name).to_python(False), 1):
            for column, value in enumerate(values, 1):
                if not isinstance(value, str):
                    page.cell(row, column, value)
                elif value:  # as text, even if it starts like a formula
                    page.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value)).data_type = "s"
    book.save(result := io.BytesIO())
    return result.getvalue()


def _part_of(archive: zipfile.ZipFile, sheet: str | None) -> str:
    sheets = ElementTree.fromstring(archive.read(BOOK)).findall(".//{*}sheet")
    entry = next((entry for entry in sheets if entry.get("name") == sheet), sheets[0])
    wanted = next(value for key, value in entry.attrib.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read(LINKS))
    target = next(link.get("Target") for link in links if link.get("Id") == wanted)
    return posixpath.normpath(posixpath.join("xl", target)).lstrip("/")


def _extended(xml: str, cells: Mapping[int, Sequence[str | float]], replaced: int) -> str:
    filled = (column for row in ROW.finditer(xml) for column, cell in _cells(row) if cell[3])
    first, number = max(filled) + 1 - replaced, 0

    def extend(row: re.Match[str]) -> str:
        nonlocal number
        place, prefix = PLACE.search(row[2]), row[1]
        number = int(place[2]) if place else number + 1
        if number not in cells:
            return row[0]
        kept = [cell[0] for column, cell in _cells(row) if column < first]
        added = [
            _cell(prefix, f"{get_column_letter(column)}{number}", value)
            for column, value in enumerate(cells[number], first)
        ]
        return f"<{prefix}row{SPANS.sub('', row[2])}>{''.join(kept + added)}</{prefix}row>"

    last = first + max(map(len, cells.values())) - 1

    def widen(size: re.Match[str]) -> str:
        return f"{size[1]}{get_column_letter(max(last, column_index_from_string(size[2])))}"

    return DIMENSION.sub(widen, ROW.sub(extend, xml), count=1)


def _cells(row: re.Match[str]) -> list[tuple[int, re.Match[str]]]:
    """Each cell with its column. One that names no place follows the one before."""
    found, column = [], 0
    for cell in CELL.finditer(row[3] or ""):
        place = PLACE.search(cell[2])
        column = column_index_from_string(place[1]) if place else column + 1
        found.append((column, cell))
    return found


def _cell(prefix: str, place: str, value: str | float) -> str:
    def tag(name: str, inner: str, attributes: str = "") -> str:
        return f"<{prefix}{name}{attributes}>{inner}</{prefix}{name}>"

    if not isinstance(value, str):
        return tag("c", tag("v", str(value)), f' r="{place}"')
    text = tag("is", tag("t", escape(ILLEGAL_CHARACTERS_RE.sub("", value))))
    return tag("c", text, f' r="{place}" t="inlineStr"') if value else ""
