"""What is promised, and what is reported of it."""

import hashlib
from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.labelling.answers.events import digest
from gbflow.labelling.answers.rows import Rows


@dataclass(frozen=True, eq=False)
class Terms:
    percent: float
    rows: Array  # in an order of their content
    subject: str  # a digest of that content and of the model's settings
    seed: int

    @classmethod
    def of(cls, percent: float, rows: Rows, settings: str, seed: int) -> "Terms":
        marks = rows.fingerprints(sorted(rows.identifying))
        content = hashlib.sha256(np.sort(marks).astype("<u8").tobytes()).hexdigest()
        return cls(percent, np.argsort(marks, kind="stable"), digest([content, settings]), seed)


@dataclass(frozen=True)
class Standing:
    percent: float
    kept: bool
    proven: float  # the share that holds by now, with the same confidence
    left: int | None  # answers, by a forecast
    is_costly: bool = False  # it will take most of the table
    within_reach: int | None = None  # a lower figure that would not
    is_withdrawn: bool = False  # there was a test, but not of this table and model
    is_counted: bool = False  # so few rows are open that it needs no test
    attempt: int = 0  # like the rest, of the test that is under way
    risk: float = 0
    size: int = 0
    drawn: int = 0
    faults: int = 0
    skipped: int = 0
