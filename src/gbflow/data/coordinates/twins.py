"""Rows that say the same: their texts differ at most in case, punctuation and spacing."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.column import Column, Kind
from gbflow.data.coordinates.blocks import Block

OF_A_NUMBER = re.compile(r"-(?=\d)|(?<=\d)[.,:/](?=\d)")  # -5 is not 5, and 1.5 is not 15


def text_twins(columns: Sequence[Column], points: Array, blocks: Sequence[Block]) -> Array | None:
    """A number for each row, which its twins share. None if there are no texts."""
    texts = {column.name: column.values for column in columns if column.kind == Kind.TEXT}
    if not texts:
        return None
    others = [points[:, block.start : block.stop] for block in blocks if block.name not in texts]
    rest = distinct_rows(np.hstack(others)) if others else np.zeros(len(points), int)
    numbers: dict[object, int] = {}
    twins = np.empty(len(points), np.int32)
    for row, (other, *cells) in enumerate(zip(rest.tolist(), *texts.values(), strict=True)):
        wording = tuple(map(_wording, cells))  # rows with no text at all have nothing in common
        twins[row] = numbers.setdefault((other, wording) if any(wording) else row, row)
    return twins


def distinct_rows(points: Array) -> Array:
    """A number for each row, which its exact copies share."""
    points = np.ascontiguousarray(points)
    return np.unique(
        points.view(np.dtype((np.void, points.strides[0])))[:, 0], return_inverse=True
    )[1]


def _wording(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold()
    return OF_A_NUMBER.sub(lambda sign: f"<{ord(sign[0])}>", text).translate(_marks())


@cache
def _marks() -> dict[int, None]:
    return {
        code: None
        for code in range(2**16)
        if unicodedata.category(chr(code))[0] in "PZ" or chr(code).isspace()
    }
