"""A set of classes as one label, so that answers, audits and promises can compare it as text."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from gbflow.arrays import Array

NONE = "none"  # a labelled row with no class
JOINERS = ";|#,"  # in the order in which they are tried


def joined(names: Iterable[str]) -> str:
    """The one spelling of a set. It is a JSON list if a name could be mistaken for several."""
    ordered = sorted(set(names), key=lambda name: (name.casefold(), name))
    if any(sign in name for name in ordered for sign in JOINERS + "[{"):
        return json.dumps(ordered, ensure_ascii=False)
    return ";".join(ordered) or NONE


@lru_cache(maxsize=2**14)
def members(label: str) -> tuple[str, ...]:
    """The inverse of `joined`."""
    with suppress(ValueError):
        if label.startswith('["'):
            return tuple(json.loads(label))
    return () if label in ("", NONE) else tuple(label.split(";"))


def classes_in(labels: Iterable[str]) -> list[str]:
    return list(members(joined(name for label in set(labels) for name in members(label))))


def marks_of(labels: Sequence[str], classes: Sequence[str]) -> Array:
    """A row of 0 and 1 for each label."""
    distinct = {label: place for place, label in enumerate(set(labels))}
    marks = [np.isin(np.array(classes, object), members(label)) for label in distinct]
    return np.array(marks, np.int8).reshape(len(distinct), len(classes))[
        [distinct[label] for label in labels]
    ]


def rarest_class(marks: Array) -> Array:
    """Of each row, or -1. It stands for the row on a map, and in a sample that keeps each class."""
    rarity = (marks > 0) / np.maximum((marks > 0).sum(axis=0), 1)
    return np.column_stack([np.zeros(len(marks)), rarity]).argmax(axis=1) - 1


def coded(classes: Sequence[str], labels: Array) -> tuple[list[str], Array]:
    """The labels as text, and each row's place among those or -1. Marks become sets."""
    if labels.ndim == 1:
        return list(classes), labels
    codes, known = np.full(len(labels), -1), np.flatnonzero((labels >= 0).any(axis=1))
    if not len(known):
        return [], codes
    packed = np.ascontiguousarray(np.packbits(labels[known] > 0, axis=1))
    rows = packed.view(np.dtype((np.void, packed.shape[1])))[:, 0]
    _, firsts, codes[known] = np.unique(rows, return_index=True, return_inverse=True)
    names = np.array(classes, dtype=object)
    return [joined(names[labels[row] > 0]) for row in known[firsts]], codes


def recoded(codes: Array, old: Iterable[str], new: Sequence[str]) -> Array:
    """Places among the `old` labels as places among the `new`. -1 where there is none."""
    place = {label: code for code, label in enumerate(new)}
    return np.array([*(place.get(label, -1) for label in old), -1])[codes.clip(-1)]


class Listed(str):
    """A list in JSON, which a format that has lists stores as one."""


@dataclass(frozen=True)
class Form:
    """How the user writes several classes, so that the predictions come back alike."""

    joiner: str = ";"  # with any spaces around it; empty for a list
    columns: list[str] = field(default_factory=list)  # of marks, each headed by its class
    yes: str = "1"  # like the next, a mark
    no: str = "0"

    def shown(self, label: str) -> str:
        names = members(label)
        if not self.joiner:
            return Listed(label and json.dumps(names, ensure_ascii=False))
        if any(self.joiner.strip() in name for name in names):
            return json.dumps(names, ensure_ascii=False)
        return self.joiner.join(names) or label
