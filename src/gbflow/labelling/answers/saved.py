"""Reading one of our own tables back, after a spreadsheet has saved it in its own way."""

import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from gbflow.data.columns.strings import tidy
from gbflow.data.readers.files.raw import detect_encoding, read_bytes
from gbflow.data.readers.tables.table import read_grid
from gbflow.errors import GBFlowWarning, InputError, warn

RENAMED = " (yours)"  # ends the name of a user's column that has the name of one of ours
# No code page has these signs as the second byte of a letter.
PIECE = re.compile(rb'[^\s,;"]+')
# Those in which Windows saves a CSV file.
CODE_PAGES = (
    *(f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1258), 874, 932, 949, 950)),
    "gbk",
)
BINARY_STARTS = (b"PK", b"\xd0\xcf", b"\xff\xfe", b"\xfe\xff")


class Line(NamedTuple):
    number: int
    cells: dict[str, str]  # by the column's name


def read_saved(
    path: Path,
    required: Sequence[str],
    known: Iterable[str],
    ours: Iterable[str] = (),
    classes: Iterable[str] = (),
) -> list[Line]:
    """The rows below the header, which is the first row with all the `required` names.

    The `known` names are found in any case. `ours` is text that gbflow wrote to the file, and
    `classes` may have been typed into it.
    """
    if path.is_file() and not path.read_bytes().strip():
        return []
    content = read_bytes(path)
    if b"\0" not in content and not is_utf8(content):  # neither a workbook nor UTF-16
        content = _as_utf8(path, content, _words(ours), _words(classes))
    grid = read_grid(path, content, {}, required[-1])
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


def is_utf8(content: bytes) -> bool:
    return content.decode(errors="ignore").encode() == content


def _words(texts: Iterable[str]) -> set[str]:
    """Those that tell one encoding from another."""
    pieces = (piece for text in texts for piece in PIECE.findall(text.encode()))
    return {piece.decode() for piece in pieces if not piece.isascii()}


def _as_utf8(path: Path, content: bytes, ours: set[str], classes: set[str]) -> bytes:
    """Excel may open UTF-8 in its own code page, and then saves our bytes beside typed ones."""
    pieces = [piece for piece in dict.fromkeys(PIECE.findall(content)) if not piece.isascii()]
    if any(word.encode() in content for word in (*ours, "\ufeff")):
        pieces = [piece for piece in pieces if not is_utf8(piece)]
    known = ours | classes
    found = {page: sum(p.decode(page, "replace") in known for p in pieces) for page in CODE_PAGES}
    if not found[page := max(found, key=found.__getitem__)]:
        with warnings.catch_warnings(action="ignore", category=GBFlowWarning):
            page = detect_encoding(path, b"\n".join(pieces))
        if page == "utf-8":  # with a stray byte, whose line the reader will name
            return content
        warn(
            f"{path.name} is not UTF-8 and was read as {page}, giving "
            f"{pieces[0].decode(page, 'replace')[:40]!r}. If a class looks wrong, mend it with "
            "--rename OLD=NEW, and save the file as CSV UTF-8 or as xlsx from now on."
        )
    recoded = {piece: piece.decode(page, "replace").encode() for piece in pieces}
    return PIECE.sub(lambda piece: recoded.get(piece[0], piece[0]), content)
