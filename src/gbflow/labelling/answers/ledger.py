"""answers.csv: every answer given so far. It is only ever added to."""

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
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.answers.saved import Line, read_saved

FIELDS = {field.name: field.type for field in fields(Answer)}
PARSERS: dict[Any, Any] = {
    str: str,
    int: lambda text: int(float(text)),
    float: lambda text: float(text.replace(",", ".")),
}


def read(path: Path) -> list[Answer]:
    return [_parsed(path, line) for line in _lines(path)]


def append(path: Path, answers: Sequence[Answer]) -> None:
    """The answers are on disk when this returns, and a crash leaves the file as it was."""
    if not answers:
        return
    header = list(FIELDS)
    earlier = path.read_bytes() if path.is_file() else b""
    if not _is_as_written(earlier):  # a spreadsheet saved it: keep its content, in our dialect
        lines = [line.cells for line in _lines(path)]
        header += [name for name in (lines[0] if lines else ()) if name not in FIELDS]
        kept = ([cells.get(name, "") for name in header] for cells in lines)
        earlier = csv_lines([header, *kept])
    padding = [""] * (len(header) - len(FIELDS))
    atomic.write(path, earlier + csv_lines(_written(answer) + padding for answer in answers))
    with suppress(OSError):  # so that the new name outlives a power cut; Windows has no such call
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def standing(answers: Iterable[Answer]) -> list[Answer]:
    """The last word on each question, oldest first, without those that were taken back."""
    latest: dict[str, Answer] = {}
    for answer in answers:
        latest.pop(answer.key, None)
        latest[answer.key] = answer
    return [answer for answer in latest.values() if answer.answer]


def _lines(path: Path) -> list[Line]:
    return read_saved(path, ("id", "answer"), FIELDS) if path.exists() else []


def _is_as_written(content: bytes) -> bool:
    is_utf8 = content.decode(errors="ignore").encode() == content
    return is_utf8 and content.startswith(csv_lines([list(FIELDS)])) and content.endswith(b"\n")


def _written(answer: Answer) -> list[Any]:
    # ASCII alone survives a spreadsheet that saves in another encoding.
    return list((vars(answer) | {"cells": json.dumps(answer.cells)}).values())


def _parsed(path: Path, line: Line) -> Answer:
    values: dict[str, Any] = {"id": ""}
    for name, kind in FIELDS.items():
        if not (text := from_text(line.cells.get(name, ""))):
            continue
        try:
            values[name] = PARSERS.get(kind, _dict)(text)
        except (ValueError, OverflowError):
            raise InputError(
                f"{path}, row {line.number}, column {name!r}: {text[:40]!r} is not what gbflow "
                "wrote. Restore the cell, or empty it."
            ) from None
    return Answer(**{"key": f"id {values['id']}"} | values)


def _dict(text: str) -> dict[str, str]:
    cells = json.loads(text)
    if not isinstance(cells, dict):
        raise ValueError(text)
    return {name: str(cell) for name, cell in cells.items()}
