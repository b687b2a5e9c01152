"""Reading one of our own tables back, after a spreadsheet has saved it in its own way."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from gbflow.data.columns.strings import tidy
from gbflow.data.readers.files.raw import read_bytes
from gbflow.data.readers.tables.table import read_grid
from gbflow.errors import InputError

RENAMED = " (yours)"  # ends the name of a user's column that has the name of one of ours
STRAY_BYTES = re.compile("[\udc80-\udcff]+")
BINARY_STARTS = (b"PK", b"\xd0\xcf", b"\xff\xfe", b"\xfe\xff")


class Line(NamedTuple):
    number: int
    cells: dict[str, str]  # by the column's name


def read_saved(
    path: Path, required: Sequence[str], known: Iterable[str], ours: str = ""
) -> list[Line]:
    """The rows below the header, which is the first row with all the `required` names.

    The `known` names are found in any case. `ours` is text that gbflow wrote to the file.
    """
    if path.is_file() and not path.read_bytes().strip():
        return []
    grid = read_grid(path, _unmixed(read_bytes(path), ours), {}, required[-1])
    rows = list(zip(grid.records.tolist(), grid.top(len(grid)), strict=True))
    for start, (_, header) in enumerate(rows):
        if set(required) <= set(map(tidy, header)):
            names = _names(header, known)
            return [
                Line(number, dict(zip(names, cells, strict=True)))
                for number, cells in rows[start + 1 :]
                if any(cells) and cells != header
            ]
    raise InputError(
        f"{path} has no header row with {' and '.join(map(repr, required))}. Restore the header, "
        "or move the file away if it holds no answers."
    )


def _names(header: list[str], known: Iterable[str]) -> list[str]:
    spellings = {_plain(name): name for name in known if name not in header}
    names: list[str] = []
    for number, name in enumerate(header, 1):
        name = spellings.get(_plain(name), name)
        names.append(name if name and name not in names else f"column {number}")
    return names


def _plain(name: str) -> str:
    return tidy(name.replace("_", " "))


def _unmixed(content: bytes, ours: str) -> bytes:
    """Excel opens UTF-8 as Windows-1252, and saves our bytes beside typed ones of its own."""
    text = content.decode(errors="surrogateescape")
    survived = any(word in text for word in ours.split() if not word.isascii())
    if content.startswith(BINARY_STARTS) or not survived:
        return content

    def western(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")

    return STRAY_BYTES.sub(western, text).encode()
