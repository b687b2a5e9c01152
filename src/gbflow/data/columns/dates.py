"""Dates, times of day and durations, as seconds."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.conventions import CENTURY_TURNS_AT
from gbflow.data.columns.date_names import hours_east, month_number
from gbflow.data.columns.strings import Cells, Shapes, ascii_digits, to_numpy

LONGEST = 80  # characters; it keeps the patterns away from prose
DAY = 86_400
NAME, YEAR = r"(?P<name>[^\W\d_]{3,10})\.?", r"(?P<year>\d{4}|\d\d)"
ORDINAL = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?"
CLOCK = re.compile(
    r"(?:(?<=\d)[T_:]|at |(?<![\d:]))(?P<hour>\d{1,3}):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d(?:[.,]\d+)?))?(?: ?(?P<half>[AaPp])\.?[Mm]\b\.?| Uhr)?"
    r" ?(?P<zone>[A-Z][a-z]+/[\w/]+|[A-Z]{1,5}\b)?"
    r" ?(?:(?P<west>[-+−])(?P<zone_hour>\d\d?)(?::?(?P<zone_minute>\d\d))?\b)?"
    r"(?: ?[(\[][\w/ ]+[)\]]| [A-Z]{3,4}$)?"
)
DAYS = [
    re.compile(rf" *(?:[^\W\d_]{{2,10}}\.?,? +)??{form}[ ,]*", re.IGNORECASE)
    for form in (
        r"(?P<year>\d{4})[-/.年년] ?(?P<month>\d\d?)[-/.月월] ?(?P<day>\d\d?)[.日일]?",
        r"(?P<year>\d{4})[-年](?P<month>\d\d)月?",
        rf"(?P<one>\d\d?)(?P<mark>[-/.]) ?(?P<other>\d\d?)(?P=mark) ?{YEAR}",
        rf"{ORDINAL}[-/ ]?(?:de |of )?{NAME}[-/, ]*(?:de )?{YEAR}",
        rf"{NAME}[-/ ]+{ORDINAL}[-/, ]+(?P<year>\d{{4}})",
        rf"(?P<year>\d{{4}})[-/ ]{NAME}[-/ ](?P<day>\d\d?)",
        rf"{NAME}(?P<mark>[-/ ]| ?['’]){YEAR}",
    )
]
# What follows a date and does not unmake it: a remark in brackets, or "as of" and a second date.
REMARK = re.compile(r" (?:\(\D{1,20}\)|\D{1,12} (?P<date>\d.{5,}))$")
DURATION = re.compile(r" *(?:(?P<days>\d+) days?,?)? *")
WORDS = ("name", "half", "zone", "west", "mark")  # the other groups hold digits


@dataclass(frozen=True, eq=False)
class Notation:
    """How one date or time is written."""

    spans: dict[str, tuple[int, int]]
    words: dict[str, str]

    @property
    def has_day(self) -> bool:
        return "day" in self.spans or "one" in self.spans

    def field(self, cells: Cells, name: str, default: float = 0) -> Array:
        if name not in self.spans:
            return np.full(len(cells), float(default))
        digits = pc.utf8_slice_codeunits(cells, *self.spans[name])
        if name == "second":
            digits = pc.replace_substring(digits, ",", ".")
        return to_numpy(digits.cast(pa.float64()))

    def seconds(self, cells: Cells, day_first: bool, century: int) -> Array:
        if "year" not in self.spans:
            return self.field(cells, "days") * DAY + self._clock(cells)
        local = self._days(cells, day_first, century) * DAY + self._clock(cells)
        return local - self._zone(cells, local)

    def _days(self, cells: Cells, day_first: bool, century: int) -> Array:
        year = self.field(cells, "year")
        year = year + (year < 100) * np.where(year < century, 2000, 1900)
        names = ("day", "month") if "one" not in self.spans else ("one", "other")
        names = names if day_first or "one" not in self.spans else names[::-1]
        day = self.field(cells, names[0], 1)
        month = self.field(cells, names[1], month_number(self.words.get("name", "")) or 0)
        months = ((year - 1970) * 12 + month - 1).astype(int).astype("datetime64[M]")
        first, following = (m.astype("datetime64[D]").astype(int) for m in (months, months + 1))
        exists = (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
        if not self.has_day:  # 4711-03 is a code
            exists &= (year >= 1800) & (year < 2200)
        return np.where(exists, first + day - 1, np.nan)

    def _clock(self, cells: Cells) -> Array:
        hour, minute, second = (self.field(cells, name) for name in ("hour", "minute", "second"))
        if "half" in self.words:
            hour = hour % 12 + 12 * (self.words["half"] in "Pp")
        return np.where((minute < 60) & (second < 61), 3600 * hour + 60 * minute + second, np.nan)

    def _zone(self, cells: Cells, local: Array) -> Array | float:
        """The seconds by which the local time is ahead."""
        zone = self.words.get("zone", "")
        if "west" in self.words:
            ahead = 3600 * self.field(cells, "zone_hour") + 60 * self.field(cells, "zone_minute")
            return ahead if self.words["west"] == "+" else -ahead
        if "/" in zone:
            with suppress(pa.ArrowInvalid):  # not the name of a place after all
                whole = np.nan_to_num(local).astype(np.int64)
                moments = pc.assume_timezone(
                    pa.array(whole, pa.timestamp("s")),
                    zone,
                    ambiguous="earliest",
                    nonexistent="earliest",
                )
                return np.asarray(whole - to_numpy(moments.cast(pa.int64())))
        return 3600 * hours_east(zone)


@lru_cache(maxsize=4096)
def notation(text: str) -> Notation | None:
    """None if the text is not written like a date, a time or a duration."""
    if len(text) > LONGEST:
        return None
    text = ascii_digits(text).replace("\u202f", " ").replace("\u00a0", " ")
    remark = REMARK.search(text)
    if remark and (not remark["date"] or notation(remark["date"])):
        return _notation(text) or _notation(text[: remark.start()])
    return _notation(text)


def _notation(text: str) -> Notation | None:
    clock = CLOCK.search(text)
    if clock:
        text = text[: clock.start()] + " " * len(clock[0]) + text[clock.end() :]
    for form in [*DAYS, DURATION] if clock else DAYS:
        if day := form.fullmatch(text):
            matches = [day, clock] if clock else [day]
            found = {name: m for m in matches for name, part in m.groupdict().items() if part}
            if "name" not in found or month_number(day["name"]):
                return Notation(
                    {name: m.span(name) for name, m in found.items() if name not in WORDS},
                    {name: m[name] for name, m in found.items() if name in WORDS},
                )
    return None


class Dates:
    """A column of text, read as dates."""

    def __init__(self, shapes: Shapes) -> None:
        self._size = len(shapes.codes)
        # Dates repeat, so each is read once.
        self._groups = [
            (form, rows, cells.dictionary_encode())
            for form, rows, cells in shapes.groups([notation(text) for text in shapes.examples])
        ]
        # Between the numbers of dates such as 01/02/2024.
        self.marks = {form.words["mark"] for form, *_ in self._groups if "one" in form.spans}

    @cached_property
    def _years(self) -> Array:
        dated = [f.field(c.dictionary, "year") for f, _, c in self._groups if "year" in f.spans]
        return np.unique(np.concatenate([[], *dated]))

    @property
    def century(self) -> int:
        """Where the century turns: not among the column's years, as 63 and 71 may be birthdays."""
        years = np.unique(self._years % 100)
        if not ((years < CENTURY_TURNS_AT) & (years >= CENTURY_TURNS_AT - 10)).any():
            return CENTURY_TURNS_AT
        gaps = np.diff(years, append=years[0] + 100)
        return int(years[gaps.argmax()] + (gaps.max() + 1) // 2) % 100

    @property
    def may_be_no_years(self) -> bool:
        """Whether these are rather codes or days, as GEN-07 and Mar 12 are and Sep-63 is not."""
        forms = [form for form, *_ in self._groups]
        if not len(self._years) or self._years[-1] > 99 or any(f.has_day for f in forms):
            return False
        is_spaced = any(form.words.get("mark") == " " for form in forms)
        are_days = self._years[0] >= 1 and (1 if is_spaced else 28) <= self._years[-1] <= 31
        return are_days or len({month_number(form.words.get("name", "")) for form in forms}) < 2

    def seconds(self, day_first: bool, century: int = CENTURY_TURNS_AT) -> Array:
        """NaN for what is not a date."""
        values = np.full(self._size, np.nan)
        for form, rows, cells in self._groups:
            distinct = form.seconds(cells.dictionary, day_first, century)
            values[rows] = distinct[to_numpy(cells.indices)]
        return values


def native_seconds(cells: Cells) -> Array:
    """Arrow's own dates, times and durations."""
    if pa.types.is_date(cells.type):
        cells = cells.cast(pa.timestamp("ms"))
    ticks = cells.view(pa.int32() if cells.type.bit_width == 32 else pa.int64())
    per_second = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}[cells.type.unit]
    whole, rest = np.divmod(to_numpy(ticks.fill_null(0)), per_second)
    return np.where(to_numpy(cells.is_null()), np.nan, whole + rest / per_second)
