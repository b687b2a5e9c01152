"""Dates and times of day, as seconds."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from gbflow.arrays import Array

MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
DAY_AND_MONTH = re.compile(r"(\d{1,2})([/.-])(\d{1,2})\2(\d{4}|\d\d)(?!\S)")
DATE = re.compile(
    rf"\d{{4}}([/.-])\d{{1,2}}\1\d|(19|20)\d\d-[01]\d$|\d{{1,2}}[/.-]\d{{1,2}}[/.-](\d{{4}}|\d\d)(?!\S)"
    rf"|(\w+, )?(\d{{1,2}}[ -]{MONTH}[ ,-]+\d\d|{MONTH} \d{{1,2}},? \d{{4}})",
    re.IGNORECASE,
)
TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def is_date(text: str) -> bool:
    return bool(DATE.match(text) or TIME.fullmatch(text))


def day_comes_first(texts: Sequence[str]) -> bool | None:
    """None if dates such as 01/02/2024 leave it open."""
    found = [match for text in texts if (match := DAY_AND_MONTH.match(text))]
    if any(int(match[3]) > 12 for match in found):
        return False
    if any(int(match[1]) > 12 or match[2] == "." for match in found):
        return True
    return None if any(int(match[1]) != int(match[3]) for match in found) else False


def seconds(texts: Sequence[str], day_first: bool) -> Array:
    """NaN for what is not a date."""
    import pandas as pd

    def month_first(text: str) -> str:
        match = DAY_AND_MONTH.match(text)
        if not match:
            return text if DATE.match(text) else ""
        day, month = (match[1], match[3]) if day_first else (match[3], match[1])
        return f"{month}/{day}/{match[4]}{text[match.end() :]}"

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about time zone names, which hardly move a date
        moments = pd.to_datetime(
            [month_first(text) for text in texts], format="mixed", errors="coerce", utc=True
        )
    values = np.array((moments - pd.Timestamp("1970", tz="UTC")).total_seconds(), dtype=float)
    for index, text in enumerate(texts):
        if time := TIME.fullmatch(text):
            values[index] = 3600 * int(time[1]) + 60 * int(time[2]) + float(time[3] or 0)
    return values
