"""The file of --classes: a class on each line, with a description after it if there is one."""

import re
from collections import Counter
from pathlib import Path

from gbflow.data.columns.strings import spelling_free, tidy
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables.separators import NONE
from gbflow.data.readers.tables.table import read_grid
from gbflow.data.store.spreadsheet import from_text
from gbflow.errors import InputError
from gbflow.labelling.answers.saved import BINARY_STARTS

NAMES = ("class", "class name", "name", "label", "category", "classes", "labels", "code")
DESCRIPTIONS = ("description", "definition", "meaning")
SEPARATOR = re.compile(r"[\t;,|]|:(?=\s|$)")
QUOTED = re.compile(r'"[^"]*"')


def read_class_list(path: Path, label: str, exact: bool) -> dict[str, str]:
    """Each class with its description, in the file's order."""
    source = Source(path)
    if path.suffix.lower() in (".json", ".yaml", ".yml") and source.start[:1] in "[{-":
        raise InputError(f"{path} is no plain list. Write a class on each line: name,description")
    separator = NONE if source.content.startswith(BINARY_STARTS[:2]) else _separator(source)
    grid = read_grid(path, source.content, {"separator": separator}, NAMES[0]).without_empty_rows()
    rows = list(zip(grid.records.tolist(), grid.top(len(grid)), strict=True))
    start, name_at, text_at = _header([cells for _, cells in rows], label)
    classes, seen = {}, set[str]()
    for number, cells in rows[start:]:
        if start and cells == rows[start - 1][1]:
            continue
        name, place = from_text(cells[name_at]), f"{path}, row {number}"
        if name in ("", "?"):
            raise InputError(f"{place}: the class has no name. Give it one, or delete the row.")
        if (key := name if exact else spelling_free(name)) in seen:
            raise InputError(f"{place}: {name!r} is listed twice. Delete one, or tell them apart.")
        seen.add(key)
        parts = filter(None, map(from_text, cells[text_at]))
        classes[name] = (", " if separator == NONE else f"{separator} ").join(parts)
    if not classes:
        raise InputError(f"{path} lists no class. Write one on each line.")
    return classes


def _separator(source: Source) -> str:
    """The sign that comes first on most lines. A space is never one: names have spaces."""
    lines = QUOTED.sub("", source.text.decode()).splitlines()
    if lines and tidy(lines[0]) in NAMES and not any(map(_has_description_heading, lines)):
        return NONE
    firsts = Counter(found[0] for found in map(SEPARATOR.search, lines) if found)
    return firsts.most_common(1)[0][0] if firsts else NONE


def _has_description_heading(line: str) -> bool:
    return any(tidy(cell) in DESCRIPTIONS for cell in SEPARATOR.split(line)[1:])


def _header(rows: list[list[str]], label: str) -> tuple[int, int, slice]:
    """The first row of classes, the column of their names, and the columns of the descriptions."""
    for index, cells in enumerate(list(map(tidy, row)) for row in rows):
        filled = [column for column, cell in enumerate(cells) if cell]
        named = [cells.index(name) for name in (*NAMES[:2], tidy(label), *NAMES) if name in cells]
        named = [column for column in named if column in filled]
        text = next((column for column in filled if cells[column] in DESCRIPTIONS), None)
        if text is not None and len(filled) > 1:
            name = next(column for column in (*named, *filled) if column != text)
            return index + 1, name, slice(text, None if text == filled[-1] > name else text + 1)
        # Classes may well be called "name" or "code", so with a description they are no heading.
        if named and not index and (len(filled) == 1 or cells[named[0]] in ("class", tidy(label))):
            return 1, named[0], slice(named[0] + 1, None)
    first = min(next(column for column, cell in enumerate(row) if cell) for row in rows)
    return 0, first, slice(first + 1, None)
