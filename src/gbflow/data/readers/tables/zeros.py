"""Leading zeros in xls and ods. An id shown as 007 is often the number 7 with the format 000."""

import io
import re
import zipfile
from contextlib import suppress

from gbflow.data.readers.tables.xlsx import Place

SHOWN_PADDED = re.compile(rb'office:value="(\d+)"([^<>]*>\s*<text:p>(0+\1)</text:p>)')


def ods_as_shown(content: bytes) -> bytes:
    """The workbook with those numbers as the text that it shows for them."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    cells, count = SHOWN_PADDED.subn(rb'office:string-value="\3"\2', archive.read("content.xml"))
    if not count:
        return content
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, cells if name == "content.xml" else archive.read(name))
    return stream.getvalue()


def padded_in_xls(content: bytes, title: str) -> dict[Place, int]:
    """The digits that each such cell is shown with."""
    import xlrd

    with suppress(Exception):  # xlrd is stricter than calamine, which has read the values
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
        codes = [book.format_map[style.format_key].format_str or "" for style in book.xf_list]
        digits = {style: len(code) for style, code in enumerate(codes) if re.fullmatch("00+", code)}
        rows = book.sheet_by_name(title).get_rows() if digits else ()
        return {
            (row, column): digits[cell.xf_index]
            for row, cells in enumerate(rows)
            for column, cell in enumerate(cells)
            if cell.xf_index in digits
        }
    return {}
