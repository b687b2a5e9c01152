"""An xlsx file as the parts that it is zipped from."""

import io
import posixpath
import re
import zipfile

from defusedxml import ElementTree

BOOK, TYPES = "xl/workbook.xml", "[Content_Types].xml"
BOOK_TYPE = re.compile(r"application/vnd\.[\w.-]+\.(macroEnabled|template)\.main\+xml")
PLAIN = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
MACROS = re.compile(r"vba(Project|Data)", re.IGNORECASE)
LISTED = re.compile(r"<(Default|Override|Relationship)\s[^>]*?(/>|>\s*</\1>)")


class Package:
    """Loading it with openpyxl would drop its charts, and the stored value of every formula."""

    def __init__(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self._parts = {name: archive.read(name) for name in archive.namelist()}

    def __getitem__(self, name: str) -> str:
        return self._parts[name].decode()

    def __setitem__(self, name: str, xml: str) -> None:
        self._parts[name] = xml.encode()

    def sheet(self, title: str) -> tuple[int, str]:
        """Its place among the sheets, and its part."""
        sheets = ElementTree.fromstring(self._parts[BOOK]).findall(".//{*}sheet")
        place = [sheet.get("name") for sheet in sheets].index(title)
        link = next(value for key, value in sheets[place].items() if key.endswith("}id"))
        return place, self.linked(BOOK, "worksheet")[link]

    def linked(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that it refers to, by the links' names."""
        folder, links = posixpath.dirname(part), self._parts.get(_links_of(part), b"<none/>")
        return {
            link.get("Id"): posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:]
            for link in ElementTree.fromstring(links)
            if link.get("Type").endswith(f"/{kind}")
        }

    def drop_macros(self) -> None:
        """Excel refuses them under the name xlsx."""

        def unless_macro(tag: re.Match[str]) -> str:
            return "" if MACROS.search(tag[0]) else tag[0]

        self._parts = {name: part for name, part in self._parts.items() if not MACROS.search(name)}
        self[TYPES] = BOOK_TYPE.sub(PLAIN, self[TYPES])
        for name in (TYPES, _links_of(BOOK)):
            self[name] = LISTED.sub(unless_macro, self[name])

    def to_bytes(self) -> bytes:
        with zipfile.ZipFile(result := io.BytesIO(), "w") as archive:
            for name, part in self._parts.items():
                archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED, compresslevel=3)
        return result.getvalue()


def _links_of(part: str) -> str:
    return f"{posixpath.dirname(part)}/_rels/{posixpath.basename(part)}.rels"
