"""An xls or ods workbook as xlsx."""

import io

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import get_column_letter

from gbflow.data.readers.tables import zeros
from gbflow.data.readers.tables.workbooks import OLD_OFFICE

LONGEST_TITLE = 31  # Excel's limit
STATES = {"Visible": "visible", "Hidden": "hidden", "VeryHidden": "veryHidden"}


def as_xlsx(content: bytes, sheet: str) -> tuple[bytes, str]:
    """Every sheet with its values in place, and what `sheet` is now called."""
    from python_calamine import CalamineWorkbook

    is_xls = content.startswith(OLD_OFFICE)
    is_ods = not is_xls and b"content.xml" in content
    shown = zeros.ods_as_shown(content) if is_ods else content
    source, book, titles = CalamineWorkbook.from_filelike(io.BytesIO(shown)), Workbook(), {}
    book.remove(book.worksheets[0])
    for entry in (entry for entry in source.sheets_metadata if "WorkSheet" in str(entry.typ)):
        cells = source.get_sheet_by_name(entry.name)
        page = book.create_sheet(entry.name[:LONGEST_TITLE])
        page.sheet_state, titles[entry.name] = STATES[str(entry.visible).split(".")[-1]], page.title
        for row, values in enumerate(cells.to_python(False), 1):
            for column, value in enumerate(values, 1):
                if not isinstance(value, str):
                    page.cell(row, column, value)
                elif value:  # as text, even if it starts like a formula
                    page.cell(row, column, ILLEGAL_CHARACTERS_RE.sub("", value)).data_type = "s"
        padded = zeros.padded_in_xls(content, entry.name) if is_xls else {}
        for (row, column), digits in padded.items():
            page.cell(row + 1, column + 1).number_format = "0" * digits
        for corners in cells.merged_cell_ranges or ():
            page.merge_cells(":".join(f"{get_column_letter(c + 1)}{r + 1}" for r, c in corners))
    pages = [book[titles[sheet]], *book.worksheets]
    book.active = next((page for page in pages if page.sheet_state == "visible"), pages[0])
    book.active.sheet_state = "visible"
    book.save(result := io.BytesIO())
    return result.getvalue(), titles[sheet]
