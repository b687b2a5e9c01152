"""answers.csv: all that people have said so far. It is only ever added to."""

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from gbflow.data.store import atomic
from gbflow.data.store.spreadsheet import csv_lines, from_text
from gbflow.errors import InputError
from gbflow.labelling.answers.answer import DECIDE, RENAME, TEST, Answer
from gbflow.labelling.answers.events import with_events
from gbflow.labelling.answers.saved import RENAMED, Line, is_utf8, read_saved

VERSION = 2  # the first had no events, and no column for its version
FIELDS = {field.name: field.type for field in fields(Answer)}
HEADER = [*FIELDS, "format_version"]
# In a file of the first format, a column with one of these names holds the user's own notes.
SINCE_FIRST = (
    "confidence",
    "action",
    "old_name",
    "event",
    "replaces",
    "file_digest",
    "test",
    "frozen",
    "offered",
)


def read(path: Path) -> list[Answer]:
    return _events(path, _lines(path))


def has_events(lines: Sequence[Line]) -> bool:
    """Whether the lines are of the present format."""
    return bool(lines) and {"event", "replaces"} <= lines[0].cells.keys()


def append(path: Path, answers: Sequence[Answer]) -> None:
    """The answers are on disk when this returns, and a crash leaves the file as it was."""
    if not answers:
        return
    earlier, extra = path.read_bytes() if path.is_file() else b"", []
    if not _is_as_written(earlier):  # keep its content, in our dialect and the present format
        lines = _lines(path)
        extra = [name for name in (lines[0].cells if lines else ()) if name not in HEADER]
        kept = (
            _written(answer) + [line.cells[name] for name in extra]
            for answer, line in zip(_events(path, lines), lines, strict=True)
        )
        earlier = csv_lines([HEADER + extra, *kept])
    padding = [""] * len(extra)
    atomic.write(path, earlier + csv_lines(_written(answer) + padding for answer in answers))
    with suppress(OSError):  # so that the new name outlives a power cut; Windows has no such call
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _events(path: Path, lines: Iterable[Line]) -> list[Answer]:
    return with_events(_parsed(path, line) for line in lines)


def _lines(path: Path) -> list[Line]:
    lines = read_saved(path, ("id", "answer"), HEADER) if path.exists() else []
    if has_events(lines):
        return lines
    yours = {name: name + RENAMED for name in SINCE_FIRST}
    return [Line(n, {yours.get(k, k): cell for k, cell in cells.items()}) for n, cells in lines]


def _is_as_written(content: bytes) -> bool:
    is_ours = content.count(b"\n") == 1 + content.count(b",%d\n" % VERSION)
    is_whole = content.startswith(csv_lines([HEADER])) and content[-1:] == b"\n"
    return is_ours and is_whole and is_utf8(content)


def _written(answer: Answer) -> list[Any]:
    # ASCII alone survives a spreadsheet that saves in another encoding.
    return [*(vars(answer) | {"cells": json.dumps(answer.cells)}).values(), VERSION]


def _parsed(path: Path, line: Line) -> Answer:
    values: dict[str, Any] = {"id": ""}
    parsers: dict[Any, Any] = {str: str, int: lambda text: int(float(text)), float: _share}
    for name, kind in (FIELDS | {"format_version": int}).items():
        if not (text := from_text(line.cells.get(name, ""))):
            continue
        try:
            values[name] = parsers.get(kind, _dict)(text)
        except (ValueError, OverflowError):
            raise InputError(
                f"{path}, row {line.number}, column {name!r}: {text[:40]!r} is not what gbflow "
                "wrote. Restore the cell, or empty it."
            ) from None
    place, action = f"{path}, row {line.number}", values.get("action", "")
    if values.pop("format_version", 1) > VERSION:
        raise InputError(f"{place} was written by a later gbflow. Upgrade gbflow to read it.")
    if action not in ("", DECIDE, RENAME, TEST):
        raise InputError(f"{place}: {action[:40]!r} is no action. Empty it, or rename the column.")
    if action == RENAME and "old_name" not in values:
        raise InputError(f"{place} renames a class, but has no old_name. Fill that in again.")
    return Answer(**{"key": f"id {values['id']}"} | values)


def _share(text: str) -> float:
    if not 0 <= (share := float(text.replace(",", "."))) <= 1:
        raise ValueError(text)
    return share


def _dict(text: str) -> dict[str, str]:
    cells = json.loads(text)
    if not isinstance(cells, dict):
        raise ValueError(text)
    return {name: str(cell) for name, cell in cells.items()}
