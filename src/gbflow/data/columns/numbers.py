"""Numbers as people and spreadsheets write them: (1.234,50 €), 12 kg, <0.01."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns import units
from gbflow.data.columns.strings import Cells, Shapes, ascii_digits, to_numpy

LONGEST = 64  # characters; it keeps the patterns away from prose
TRUTH = {"true": 1.0, "false": 0.0}
SAME_SIGN = str.maketrans("−–’\u00a0\u202f\u2009", "--'   ")
UNIT = r"[^\d\s\-+()<>=.,:;_#@*&!?|\\\[\]{}][^\d\s+()<>=,:;_*]{0,14}(?:(?<=m|t)[23])?"
NUMBER = re.compile(
    r"""(?:'|=")?"""  # how a spreadsheet is told to keep a number as text
    r"(?P<opens>\()? ?(?P<bound>[<>≤≥~≈]=?)? ?(?P<minus>[-+])? ?"
    r"(?P<before>[^\d\s\-+().,][^\d\s\-+().,]{0,3}(?:(?<=[^\W\d])\.)?+)? ?"
    r"(?P<inner>[-+(])?"
    r"(?P<digits>(?:\d{1,3}(?:[ ']\d\d)*(?:[ ']\d{3})+(?:[.,]\d*)?|\d[\d.,]*|[.,]\d+)"
    r"(?:[eE][-+]?\d+)?)"
    rf"(?P<closes>[-+)](?![^\W\d]))? ?(?P<after>{UNIT}(?: {UNIT}){{0,2}})?(?P<last>\))?\*{{0,3}}"
)
EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a thousand, or one point something
GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
PLAIN = re.compile(r"(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")


@dataclass(frozen=True)
class Numeral:
    """How one number is written."""

    span: tuple[int, int]  # of its digits
    digits: str  # without spaces and apostrophes
    negative: bool
    bounded: bool  # as in <0.01 or 65+
    currency: str
    unit: str

    @property
    def is_ambiguous(self) -> bool:
        return bool(EITHER_WAY.fullmatch(self.digits))

    @property
    def decimal(self) -> str | None:
        """The decimal mark that this number proves to be in use."""
        if self.is_ambiguous:
            return None
        grouped = [mark for mark, form in GROUPED.items() if form.fullmatch(self.digits)]
        return next(iter(grouped or [mark for mark in ".," if mark in self.digits]), None)

    def values(self, cells: Cells, decimal: str) -> Array:
        """The numbers in cells of this shape. `decimal` counts only where they are ambiguous."""
        example, plain = cells[0].as_py(), {"−": "-", "–": "-", self.decimal or decimal: "."}
        kept = [i for i in range(*self.span) if example[i] in {*"0123456789eE+-", *plain}]
        # The cells are of one length, and so their bytes are a matrix.
        size = len(cells) * len(example.encode())
        signs = np.frombuffer(cells.buffers()[2], np.uint8, size).reshape(len(cells), -1)
        signs = signs.take([len(example[:i].encode()) for i in kept], axis=1)
        for place, i in enumerate(kept):
            if example[i] in plain:
                signs[:, place] = ord(plain[example[i]])
        ends = pa.py_buffer(len(kept) * np.arange(len(cells) + 1, dtype=np.int32))
        digits = pa.StringArray.from_buffers(len(cells), ends, pa.py_buffer(signs))
        return to_numpy(digits.cast(pa.float64())) * (-1 if self.negative else 1)


@lru_cache(maxsize=4096)
def numeral(text: str) -> Numeral | None:
    """None if the text is not a number."""
    text = text.removesuffix('"') if text.startswith('="') else text
    match = len(text) <= LONGEST and NUMBER.fullmatch(ascii_digits(text).translate(SAME_SIGN))
    if not match:
        return None
    part = match.groupdict("")
    digits = re.sub("[ ']", "", part["digits"])
    if not any(form.fullmatch(digits) for form in (PLAIN, *GROUPED.values())):
        return None
    opens, closes = "(" in part["opens"] + part["inner"], ")" in part["closes"] + part["last"]
    currency, unit = part["before"], part["after"]
    if currency == "%":  # as in Turkish
        currency, unit = "", "%"
    # R12 and LOT 12 are codes, where R 12.50 and XOF 1,200 are money.
    spaced = text[match.end("before") :].startswith(" ")
    is_code = spaced and currency.isupper() and len(currency) <= 3 and not digits.isdigit()
    if opens != closes or (currency and not units.is_currency(currency) and not is_code):
        return None
    if not currency and units.is_currency(unit):
        currency, unit = unit, ""
    trailing_minus = part["closes"] == "-" and digits[-1].isdigit()  # 12,- is twelve
    negative = opens or trailing_minus or "-" in part["minus"] + part["inner"]
    bounded = bool(part["bound"]) or part["closes"] == "+"
    return Numeral(match.span("digits"), digits, negative, bounded, currency, unit)


class Numerals:
    """A column of text, read as numbers."""

    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes
        self._parsed = [numeral(example) for example in shapes.examples]
        self._found = [(n, shape) for shape, n in enumerate(self._parsed) if n is not None]

    def proving(self, decimal: str) -> Array:
        """Which cells show this decimal mark to be in use."""
        shapes = [bool(n and n.decimal == decimal) for n in self._parsed]
        return np.array(shapes, bool)[self.shapes.codes]

    @property
    def open_marks(self) -> set[str]:
        """The marks in numbers such as 1,234."""
        return {n.digits[-4] for n, _ in self._found if n.is_ambiguous}

    @property
    def currencies(self) -> list[str]:
        return sorted({n.currency.upper().rstrip(".") for n, _ in self._found} - {""})

    @property
    def unit(self) -> str:
        counts: Counter[str] = Counter()
        for n, shape in self._found:
            counts[n.unit] += self.shapes.counts[shape]
        return units.usual_unit(counts)

    @property
    def bounded(self) -> Array:
        return np.array([bool(n and n.bounded) for n in self._parsed], bool)[self.shapes.codes]

    def values(self, unit: str) -> tuple[Array, Array]:
        """With a decimal point, and with a comma. NaN for what is no number, or none in `unit`."""
        truths = [TRUTH.get(example.casefold(), np.nan) for example in self.shapes.examples]
        point, comma = np.tile(np.array(truths, float)[self.shapes.codes], (2, 1))
        with np.errstate(over="ignore"):
            for n, rows, cells in self.shapes.groups(self._parsed):
                factor = units.factor(n.unit, unit)
                point[rows] = found = n.values(cells, ".") * factor
                comma[rows] = n.values(cells, ",") * factor if n.is_ambiguous else found
        return point, comma


def parse(text: str, decimal: str = ".") -> float | None:
    """One number, whatever its unit. `decimal` counts only if it is ambiguous, as 1,234 is."""
    found = numeral(text)
    return float(found.values(pa.array([ascii_digits(text)]), decimal)[0]) if found else None
