"""What a test fixes before its first draw, and its lines in answers.csv."""

import json
import re
import zlib
from base64 import b32decode, b32encode
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.labelling.answers.answer import TEST, Answer
from gbflow.labelling.answers.events import digest, signed

RISK = 0.05
FIRST_SHARE = 0.95  # of the risk. A test can go on for ever, so a second is seldom needed
LABELLED = -2  # in place of a prediction. -1 is a row that the model could not decide
CELL = 30_000  # characters; a spreadsheet cuts a cell off at 32,767
NAME = re.compile(r"t([1-9]\d{0,8})-[0-9a-f]{12}")


def risk_of(attempt: int) -> float:
    """Over all attempts, from the first on, these add up to RISK."""
    return RISK * (FIRST_SHARE if attempt == 1 else (1 - FIRST_SHARE) / (attempt * (attempt - 1)))


@dataclass(frozen=True, eq=False)
class Frozen:
    """Its rows stand in an order of their content, so that it outlives a sorting of the table."""

    attempt: int
    subject: str  # a digest of the table and the model's settings
    wanted: str  # the class that is being found, if one is
    percent: float
    found: int  # of the wanted rows, by then
    classes: list[str]
    bets: list[float]
    seed: int
    codes: Array  # each row's predicted class, or LABELLED

    @cached_property
    def name(self) -> str:
        return _name(self.attempt, self._packed)

    @cached_property
    def order(self) -> Array:
        """The rows that had no label, as they are drawn. No prediction has a say in it."""
        seed = [self.seed, self.attempt, int(self.subject, 16)]
        # Of NumPy's generators only the raw bits are the same in every release.
        order = np.argsort(np.random.PCG64(seed).random_raw(len(self.codes)), kind="stable")
        return order[self.codes[order] != LABELLED]

    def events(self, column: str) -> list[Answer]:
        text = self._packed
        parts = (
            f"p{n:04}-{text[at : at + CELL]}" for n, at in enumerate(range(0, len(text), CELL))
        )
        line = Answer("", column=column, asked="", action=TEST, test=self.name)
        return [
            signed(replace(line, key=f"{self.name}-{n}", frozen=p)) for n, p in enumerate(parts)
        ]

    @cached_property
    def _packed(self) -> str:
        head = [getattr(self, field.name) for field in fields(self) if field.name != "codes"]
        content = json.dumps(head).encode() + b"\n" + self.codes.astype("<i2").tobytes()
        return b32encode(zlib.compress(content, 9)).decode().replace("=", "0").lower()


@dataclass(frozen=True)
class Attempts:
    """The tests so far. One whose lines are damaged or gone has still spent its risk."""

    names: frozenset[str] = frozenset()
    whole: tuple[Frozen, ...] = ()

    @classmethod
    def of(cls, events: Iterable[Answer]) -> Self:
        parts = defaultdict[str, set[str]](set)
        for event in events:
            if event.test and NAME.fullmatch(event.test):
                parts[event.test] |= {event.frozen} - {""}
        whole = filter(None, (_read(name, frozenset(parts[name])) for name in sorted(parts)))
        return cls(frozenset(parts), tuple(sorted(whole, key=lambda test: test.attempt)))

    def plus(self, test: Frozen) -> "Attempts":
        return Attempts(self.names | {test.name}, (*self.whole, test))

    @property
    def next(self) -> int:
        return max(map(_attempt, self.names), default=0) + 1

    def risk(self, test: Frozen) -> float:
        """People who worked apart may each have made a first attempt. Those share its risk."""
        return risk_of(test.attempt) / [*map(_attempt, self.names)].count(test.attempt)


def _name(attempt: int, packed: str) -> str:
    return f"t{attempt}-{digest(packed)}"


@lru_cache(maxsize=8)
def _read(name: str, parts: frozenset[str]) -> Frozen | None:
    packed = "".join(part.partition("-")[2] for part in sorted(parts))
    if name != _name(_attempt(name), packed):
        return None
    content = zlib.decompress(b32decode(packed.replace("0", "="), casefold=True))
    head, _, codes = content.partition(b"\n")
    test = Frozen(*json.loads(head), codes=np.frombuffer(codes, "<i2"))  # type: ignore[misc]
    vars(test)["_packed"] = packed  # another zlib may pack the same test differently
    return test


def _attempt(name: str) -> int:
    return int(name[1:].partition("-")[0])
