"""What the suite's jobs are told, and what they store."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

from gbflow.runs.suite.catalogue import CATALOGUE

GBFLOW = "gbflow"  # its name among the methods


class SuiteSettings(TypedDict):
    name: str
    files: list[str]
    checksums: list[str]
    trials: int


class Row(NamedTuple):
    condition: str
    method: str
    labels: int
    trial: int
    measure: str
    value: float


@dataclass(frozen=True, eq=False)
class Measurements:
    name: str
    group: str
    rows: list[Row]

    @classmethod
    def of(cls, name: str, rows: Iterable[Row]) -> "Measurements":
        return cls(name, CATALOGUE[name].group.name, list(rows))
