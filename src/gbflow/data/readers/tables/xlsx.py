"""What an xlsx file says of its sheets beyond their values, which calamine does not pass on."""

import io
import re
import zipfile
from functools import cached_property
from typing import Any

from defusedxml.ElementTree import fromstring

CELL = rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"'
UNSAVED = re.compile(CELL + rb"[^>]*><f\b[^>]*?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>")

Place = tuple[int, int]  # a row and a column, from 0


class SheetXml:
    def __init__(self, content: bytes, title: str) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        sheets = self._part("xl/workbook.xml").findall(".//{*}sheet")
        link = next(
            value
            for sheet in sheets
            for key, value in sheet.items()
            if sheet.get("name") == title and key.endswith("}id")
        )
        targets = {r.get("Id"): r.get("Target") for r in self._part("xl/_rels/workbook.xml.rels")}
        self._name = "xl/" + targets[link].removeprefix("/").removeprefix("xl/")

    @cached_property
    def _xml(self) -> bytes:
        return self._archive.read(self._name)

    def extent(self) -> tuple[int, int]:
        """The rows and columns up to the last cell with a value; mere formatting does not count."""
        xml, filled = self._xml, rb"[^>]*(?<!/)>(?!</c>)"
        end = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), 0)
        last = re.match(CELL, xml[max(xml.rfind(b"<c ", 0, end), 0) : end])
        letters = set(re.findall(rb'<c r="([A-Z]+)\d+"' + filled, xml))
        return int(last[2]) if last else 0, max(map(_column, letters), default=0) + 1

    def unsaved_formulas(self) -> list[Place]:
        """Cells whose formula no spreadsheet program has worked out yet."""
        if b"</f>" not in self._xml:
            return []
        # An empty text is a result too.
        return [
            _place(found) for found in UNSAVED.finditer(self._xml) if b't="str"' not in found[0]
        ]

    def padded(self) -> dict[Place, int]:
        """An id such as 007 is often the number 7 with the format 000. These are their digits."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._part("xl/styles.xml")
        codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.findall(".//{*}numFmt")}
        found: dict[Place, int] = {}
        for number, style in enumerate(styles.findall("{*}cellXfs/{*}xf")):
            if set(code := codes.get(style.get("numFmtId"), "")) == {"0"}:
                cells = re.finditer(CELL + rb' s="%d"' % number, self._xml)
                found |= {_place(cell): len(code) for cell in cells}
        return found

    def _part(self, name: str) -> Any:
        return fromstring(self._archive.read(name))


def _place(cell: re.Match[bytes]) -> Place:
    return int(cell[2]) - 1, _column(cell[1])


def _column(letters: bytes) -> int:
    return (
        sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1])) - 1
    )
