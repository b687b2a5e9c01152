"""ARFF, as Weka and OpenML write it, and KEEL's dialect of it.

SciPy's reader knows neither text columns, nor sparse rows, nor KEEL.
"""

import io
import re
from collections.abc import Iterator

from gbflow.data.columns.table import Layout, Table, distinct_names
from gbflow.data.readers.files.limits import require_lines_within
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables.grid import Row, collect
from gbflow.errors import InputError

QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
ATTRIBUTE = re.compile(rf"@attribute\s*({QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
CELL = re.compile(rf"\s*((?:\d+\s+)?(?:{QUOTED})(?=\s*(?:,|$))|[^,]*)\s*(?:,|$)")
ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}


def recognises(source: Source) -> bool:
    declared = re.search(r"(?im)^[ \t]*@relation\b.*\n(?:\s|%.*)*+@attribute", source.start)
    return bool(declared or re.match(r"(?i)(?:\s|%.*)*+@(relation|attribute)\s", source.start))


def read(source: Source) -> Table:
    path = source.path
    text = io.TextIOWrapper(io.BytesIO(source.text), "utf-8")
    lines = (
        (number, line)
        for number, raw in enumerate(text, 1)
        if (line := raw.strip()) and not line.startswith("%")
    )
    names, levels = [], []
    for _, line in lines:
        if line.lower().startswith("@data"):
            break
        if attribute := ATTRIBUTE.fullmatch(line):
            names.append(_unquoted(attribute[1]))
            is_nominal = attribute[2].startswith("{")
            levels.append(_unquoted(_cells(attribute[2].strip("{}"))[0]) if is_nominal else None)
    if not names:
        raise InputError(f"{path} is ARFF, but has no @attribute lines. Export it again.")
    require_lines_within(path, source.text.count(b"\n") - len(names), len(names), source.unit)
    layout = Layout("arff", encoding=source.encoding)
    grid = collect(path, _rows(source, lines, levels), layout, "ARFF")
    if not len(grid):
        raise InputError(f"{path} has a header and no rows. Add the data below @data.")
    columns = [
        cells if first is None else cells.dictionary_encode()
        for cells, first in zip(grid.columns, levels, strict=True)
    ]
    notes = [f"{path.name} was read as ARFF."]
    return Table(
        str(path),
        distinct_names(names),
        columns,
        grid.lines,
        grid.records,
        layout=layout,
        notes=notes,
    )


def _rows(
    source: Source, lines: Iterator[tuple[int, str]], first_levels: list[str | None]
) -> Iterator[Row]:
    # A sparse row leaves out zeros, and a category's zero is its first level.
    zeros = ["0" if level is None else level for level in first_levels]
    for record, (number, line) in enumerate(lines, 2):
        if line.startswith("{"):
            cells = zeros.copy()
            for entry in filter(None, _cells(line.strip("{}"))):
                column, _, value = entry.replace("\t", " ", 1).partition(" ")
                if not (column.isdecimal() and len(column) < 10 and int(column) < len(cells)):
                    raise InputError(
                        f"{source.path}, line {number}: {entry[:40]!r} does not start with a "
                        f"column's number, from 0 to {len(cells) - 1}. Correct it."
                    )
                cells[int(column)] = value.strip()
        else:
            cells = _cells(line)
            cells = line.split() if len(cells) == 1 < len(zeros) else cells
            cells = cells[:-1] if cells[len(zeros) :] == [""] else cells
        if len(cells) != len(zeros):
            raise InputError(
                f"{source.path}, line {number}: {len(cells)} cells, where the header declares "
                f"{len(zeros)}. Put quotation marks around a cell that holds a comma."
            )
        yield number, record, ["" if c in ("?", "<null>") else _unquoted(c) for c in cells]


def _cells(line: str) -> list[str]:
    if "'" not in line and '"' not in line:
        return [cell.strip() for cell in line.split(",")]
    found = [cell.strip() for cell in CELL.findall(line)]
    return found if line.endswith(",") else found[:-1]


def _unquoted(cell: str) -> str:
    if len(cell) < 2 or cell[0] != cell[-1] or cell[0] not in "'\"":
        return cell
    return re.sub(r"\\(.)", lambda escape: ESCAPES.get(escape[1], escape[1]), cell[1:-1])
