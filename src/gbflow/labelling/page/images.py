"""The images that a table's cells name. Only those inside the table's folder are ever read."""

import re
from contextlib import suppress
from pathlib import Path

from gbflow.labelling.answers.rows import Rows

SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".bmp", ".avif")
# By their first bytes. SVG is left out, as it can hold a script.
KINDS = {
    "image/png": rb"\x89PNG",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
    "image/bmp": rb"BM....\0\0\0\0",
    "image/avif": rb"....ftypavi[fs]",
}
START_BYTES = 12


class Images:
    def __init__(self, rows: Rows, table: Path | None) -> None:
        self._rows, self._folder = rows, table and table.absolute().parent.resolve()

    def columns(self, row: int) -> dict[int, str]:
        """The place and the name of each column in which the row has an image."""
        cells = enumerate(self._rows.cells(row).items())
        return {column: name for column, (name, cell) in cells if self._named_by(cell)}

    def file(self, row: int, column: int) -> tuple[Path, str] | None:
        """The image and its media type. The page names a cell, and never a path."""
        cells = list(self._rows.cells(row).values()) if row < self._rows.size else []
        return self._named_by(cells[column]) if column < len(cells) else None

    def _named_by(self, cell: str) -> tuple[Path, str] | None:
        if not self._folder or not cell.lower().endswith(SUFFIXES):
            return None
        with suppress(OSError, ValueError, RuntimeError):  # no path at all, or a loop of links
            path = self._folder / cell.replace("\\", "/")
            # Another drive is not even resolved, as that would call on a network share.
            inside = path.anchor == self._folder.anchor
            if inside and (path := path.resolve()).is_relative_to(self._folder) and path.is_file():
                with path.open("rb") as stream:
                    start = stream.read(START_BYTES)
                kinds = (kind for kind, mark in KINDS.items() if re.match(mark, start, re.DOTALL))
                return next(((path, kind) for kind in kinds), None)
        return None
