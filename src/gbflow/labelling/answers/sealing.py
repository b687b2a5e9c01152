"""A question folded into one cell of its sheet, so that a sheet needs no other file.

The cell cannot be read by eye, because an audit must not show the prediction.
"""

import json
import zlib
from base64 import b32decode, b32encode
from collections.abc import Collection

from gbflow.data.columns.names import ADDED
from gbflow.labelling.answers.answer import Answer

SEALED = f"{ADDED}question"
BLANK = vars(Answer(""))


def seal(question: Answer, rank: int, shown: Collection[str]) -> str:
    """Without the cells of the columns that are `shown` beside it."""
    hidden = {name: cell for name, cell in question.cells.items() if name not in shown}
    values = {k: v for k, v in (vars(question) | {"cells": hidden}).items() if v != BLANK[k]}
    packed = zlib.compress(json.dumps([rank, values], separators=(",", ":")).encode())
    return b32encode(packed).decode().rstrip("=").lower()


def unseal(cell: str) -> tuple[int, Answer] | None:
    """The question's rank, and the question. None if the cell is empty or damaged."""
    try:
        packed = b32decode(cell + "=" * (-len(cell) % 8), casefold=True)
        rank, values = json.loads(zlib.decompress(packed))
        return rank, Answer(**values)
    except (ValueError, TypeError, zlib.error):
        return None
