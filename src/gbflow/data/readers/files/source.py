"""An input file, as bytes and as text."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from gbflow.data.readers.files import archives, raw

FENCE = re.compile(rb"\A\s*```\w*|```\s*\Z")  # around text that was copied from Markdown
START_BYTES = 2**16  # enough to get past the comments above an ARFF file's header


@dataclass(eq=False)
class Source:
    """Each view of the content is made when a reader first asks for it."""

    path: Path
    options: Mapping[str, Any] = field(default_factory=dict)
    # For a workbook: how well a sheet suits the purpose, by its title and its first rows.
    suits: Callable[[str, list[list[str]]], int] = lambda title, rows: 0
    sheet_flag: str = "--sheet"
    unit: str = "rows"  # or "edges": what it lists, and so which limit holds

    def holding(self, content: bytes) -> Self:
        """For a file that has been read already."""
        self.content = content
        return self

    @cached_property
    def signature(self) -> bytes:
        """The first bytes on disk, for formats that are too large to be read whole."""
        raw.require_file(self.path)
        with archives.whole(self.path), self.path.open("rb") as stream:
            return stream.read(8)

    @cached_property
    def content(self) -> bytes:
        """All bytes, unpacked."""
        return raw.read_bytes(self.path)

    @cached_property
    def members(self) -> list[str]:
        with archives.whole(self.path):
            return archives.zip_members(self.content)

    @cached_property
    def start(self) -> str:
        """How the text begins, roughly decoded, to tell formats apart."""
        encoding = raw.marked_encoding(self.content) or "utf-8"
        text = self.content[:START_BYTES].decode(encoding, "replace")
        text = text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff \t\n")
        return text.partition("\n")[2].lstrip() if text.startswith("```") else text

    @cached_property
    def encoding(self) -> str:
        return self.options.get("encoding") or raw.detect_encoding(self.path, self.content)

    @cached_property
    def text(self) -> bytes:
        """All text, as UTF-8."""
        text = raw.as_utf8(self.path, self.content, self.encoding)
        return FENCE.sub(b"", text) if text[:20].lstrip().startswith(b"```") else text
