"""Changing the cells of a sheet's XML, and leaving all else in it as it is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from xml.sax.saxutils import escape

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import column_index_from_string, get_column_letter

ROW = re.compile(r"<((?:\w+:)?)row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
CELL = re.compile(r"<((?:\w+:)?)c\b([^>]*?)(?:/>|>(.*?)</\1c>)", re.DOTALL)
PLACE = re.compile(r"""\br=["']([A-Z]*)(\d+)""")
SPANS = re.compile(r"""\sspans=["'][^"']*["']""")
STYLE = re.compile(r"""\ss=["']\d+["']""")
WIDTH = 19  # characters: the longest of our names, and a filter's button


def elements(name: str) -> re.Pattern[str]:
    """Finds the opening tags of that name. Its group is their prefix."""
    return re.compile(rf"<((?:\w+:)?){name}(?=[\s/>])[^>]*>")


def attribute(tag: str, name: str) -> str:
    found = re.search(rf"""\s{name}=("[^"]*"|'[^']*')""", tag)
    return found[1][1:-1] if found else ""


def with_attribute(tag: str, name: str, value: object) -> str:
    return re.sub(rf"""(\s{name}=)("[^"]*"|'[^']*')""", lambda m: f'{m[1]}"{value}"', tag, count=1)


def last_rows(xml: str) -> dict[int, int]:
    """For each column that holds something, the last row in which it does."""
    return {
        column: number
        for number, row in _numbered(xml)
        for column, cell in _cells(row).items()
        if cell[3]
    }


def with_cells(
    xml: str, columns: Sequence[int], rows: Mapping[int, Sequence[str | float]], header: int | None
) -> str:
    """`rows` has the values for those columns. In the `header` they look like their neighbours."""
    parts, done, previous = [], 0, 0
    letters = list(map(get_column_letter, columns))

    def written(prefix: str, number: int, cells: dict[int, str]) -> str:
        for column, letter, value in zip(columns, letters, rows[number], strict=True):
            like = cells.get(column - (number == header and column > 1), "")
            style = STYLE.search(like.partition(">")[0]) if number == header else None
            cells[column] = _cell(
                prefix, f' r="{letter}{number}"{style[0] if style else ""}', value
            )
        return "".join(cells[column] for column in sorted(cells))

    for number, row in _numbered(xml):
        prefix = row[1]
        parts.append(xml[done : row.start()])
        for blank in filter(rows.__contains__, range(previous + 1, number)):
            parts.append(f'<{prefix}row r="{blank}">{written(prefix, blank, {})}</{prefix}row>')
        if number in rows:
            cells = written(prefix, number, {at: cell[0] for at, cell in _cells(row).items()})
            parts.append(f"<{prefix}row{SPANS.sub('', row[2])}>{cells}</{prefix}row>")
        else:
            parts.append(row[0])
        done, previous = row.end(), number
    return "".join([*parts, xml[done:]])


def with_columns_shown(xml: str, first: int, last: int) -> str:
    """Wide enough to read, even where all the unused columns were hidden."""
    start = elements("sheetData").search(xml)
    assert start
    head, prefix = xml[: start.start()], start[1]
    tags = {first: f'<{prefix}col min="{first}" max="{last}" width="{WIDTH}" customWidth="1"/>'}
    for found in elements("col").finditer(head):
        tag = found[0].rstrip("/>") + "/>"
        low, high = (int(attribute(tag, end)) for end in ("min", "max"))
        for begin, end in ((low, min(high, first - 1)), (max(low, last + 1), high)):
            if begin <= end:
                tags[begin] = with_attribute(with_attribute(tag, "min", begin), "max", end)
    head = elements("cols").split(head)[0]  # nothing stands between that and the cells
    columns = "".join(tags[begin] for begin in sorted(tags))
    return f"{head}<{prefix}cols>{columns}</{prefix}cols>{xml[start.start() :]}"


def _numbered(xml: str) -> Iterator[tuple[int, re.Match[str]]]:
    number = 0
    for row in ROW.finditer(xml):
        number = int(place[2]) if (place := PLACE.search(row[2])) else number + 1
        yield number, row


def _cells(row: re.Match[str]) -> dict[int, re.Match[str]]:
    """By column. A cell that names no place follows the one before."""
    found, column = {}, 0
    for cell in CELL.finditer(row[3] or ""):
        place = PLACE.search(cell[2])
        column = column_index_from_string(place[1]) if place else column + 1
        found[column] = cell
    return found


def _cell(prefix: str, attributes: str, value: str | float) -> str:
    def tag(name: str, inner: str, attributes: str = "") -> str:
        return f"<{prefix}{name}{attributes}>{inner}</{prefix}{name}>"

    if not isinstance(value, str):
        return tag("c", tag("v", str(value)), attributes)
    text = tag("is", tag("t", escape(ILLEGAL_CHARACTERS_RE.sub("", value))))
    return tag("c", text, f'{attributes} t="inlineStr"') if value else f"<{prefix}c{attributes}/>"
