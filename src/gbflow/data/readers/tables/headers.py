"""Finding where a table starts in a grid, and whether it has a header."""

from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from gbflow.data.columns.quantities import is_value
from gbflow.data.columns.strings import is_gap, name_key, to_numpy
from gbflow.data.columns.table import is_position
from gbflow.data.readers.tables.grid import Grid
from gbflow.errors import InputError

TITLE_ROWS = 30
SAMPLE_ROWS = 200
SAMPLE_COLUMNS = 100


def names_column(rows: list[list[str]], name: str) -> int:
    """2 if a sheet with these first rows has a column `name`, 1 if it only mentions it, or 0."""
    if not name or is_position(name):
        return 0
    filled = [sum(map(bool, row)) for row in rows]
    for index, (row, below) in enumerate(zip(rows, [*rows[1:], []], strict=False)):
        if name_key(name) in map(name_key, row):
            is_widest = all(count < filled[index] for count in filled[:index])
            is_above_values = not any(map(is_value, row)) and any(map(is_value, below))
            return 2 if is_widest or is_above_values else 1
    return 0


def first_row(grid: Grid, label: str) -> tuple[int, bool]:
    """Where the table starts, below any title, and whether the label's name showed it."""
    sample = grid.rows(slice(0, SAMPLE_ROWS))
    remarks = _remarks(grid)
    if remarks > TITLE_ROWS // 2:
        start, named = first_row(grid.rows(slice(remarks - 1, None)), label)
        return remarks - 1 + start, named
    top, filled = sample.top(TITLE_ROWS), sample.filled
    usual = np.median(filled)
    if label and not is_position(label):
        naming = [i for i, row in enumerate(top) if name_key(label) in map(name_key, row)]
        # A remark may mention the label. The last may be the header, as NumPy writes it.
        naming = [i for i in naming if i >= remarks - 1] or naming
        naming = [i for i in naming if i >= remarks and filled[i] >= usual - 1] or naming
        wide = [i for i in naming if filled[i] >= usual - lacks_corner(sample, i)]
        if naming and (wide or not any(map(is_value, top[naming[0]]))):
            return (wide or naming)[0], True
    for index, row in enumerate(top):
        sparse = filled[index] < max(usual / 2, min(usual, 2)) or sample.widths[index] < usual - 1
        if filled[index] and index >= remarks - 1 and not (sparse and not is_value(row[0])):
            return index, False
    return 0, False


def has_header(path: Path, grid: Grid) -> bool:
    columns = [cells[:SAMPLE_ROWS].to_pylist() for cells in grid.columns[:SAMPLE_COLUMNS]]
    columns += [cells[:SAMPLE_ROWS].to_pylist() for cells in grid.columns[SAMPLE_COLUMNS:][-1:]]
    first, below = [cells[0] for cells in columns], [cells[1:] for cells in columns]
    counted = [str(number) for number in range(len(grid.columns))]
    if len(first) > 2 and grid.top(1)[0] == counted:
        raise InputError(
            f"{path}, line {grid.lines[0]}: {', '.join(first[:3])}, … could be a header or data. "
            "Say which with --header or --no-header."
        )
    if len(first) > 2 and grid.top(1)[0] == ["", *counted[:-1]]:  # as pandas writes a bare frame
        return True
    if len(first) == 1 and len(first[0].split()) > 4 and not first[0].endswith("?"):
        return False  # a sentence like those below it
    above_values = []
    for name, cells in zip(first, below, strict=True):
        present = [cell for cell in cells if not is_gap(cell)]
        if present and np.mean(list(map(is_value, present))) > 0.8 and not is_gap(name):
            above_values.append(is_value(name))
    if above_values and not 0 < np.mean(above_values) < 1:
        return not above_values[0]
    recurs = any(name and name in cells for name, cells in zip(first, below, strict=True))
    return not recurs and sum(above_values) <= len(above_values) / 2


def aligned(grid: Grid) -> list[str]:
    """The header, with each name above its column.

    NumPy writes # before the names, and R writes none above the names of the rows.
    """
    names = grid.top(1)[0][: grid.widths[0]]
    below = grid.widths[1:SAMPLE_ROWS]
    if names[:1] == ["#"] and len(below) and np.median(below) == len(names) - 1:
        return names[1:]
    return ["", *names] if lacks_corner(grid, 0) and _names_rows(grid) else names


def _remarks(grid: Grid) -> int:
    """How many rows at the top start with #, unless the rows of data do too."""
    marked = to_numpy(pc.starts_with(grid.columns[0][:10_000], "#"))
    count = int(marked.argmin())
    return 0 if marked[count:].sum() > count else count


def lacks_corner(grid: Grid, row: int) -> bool:
    below = grid.widths[row + 1 : row + SAMPLE_ROWS]
    is_text = grid.layout.separator is not None
    return is_text and len(below) > 0 and bool((below == grid.widths[row] + 1).all())


def _names_rows(grid: Grid) -> bool:
    """Whether a cell too many is a row's name, and not a last separator or a decimal comma."""
    body = grid.rows(slice(1, SAMPLE_ROWS))
    names, last = body.columns[0].to_pylist(), body.columns[grid.widths[0]].to_pylist()
    if not any(last) or not all(names) or len(set(names)) < len(names):
        return False
    counts = names == [str(number + 1) for number in range(len(names))]
    return (
        counts
        or not any(map(is_value, names))
        or (grid.layout.separator != "," and all(map(str.isdigit, names)))
    )
