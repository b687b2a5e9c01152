"""A column of text as numbers or dates, in each of the two ways in which it may be written."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.ambiguity import WAYS, Clues
from gbflow.data.columns.conventions import span_of
from gbflow.data.columns.dates import Dates
from gbflow.data.columns.numbers import Numerals
from gbflow.data.columns.table import Table


@dataclass(frozen=True, eq=False)
class Readings:
    option: str  # a key of WAYS
    values: dict[str, Array]  # by way; they differ only where a cell leaves it open
    proofs: dict[str, Array]  # by way, the cells that can be read in no other
    usual: str | None

    @classmethod
    def of_numbers(cls, numerals: Numerals, unit: str) -> Self:
        point, comma = numerals.values(unit)
        proofs = {mark: numerals.proving(mark) for mark in WAYS["decimal"]}
        # Among whole numbers such as 950, 1.200 is hardly one point two.
        among_hundreds = ((point == comma) & (np.abs(point) >= 100)).any()
        usual = None if "," in numerals.open_marks or among_hundreds else "."
        return cls("decimal", {".": point, ",": comma}, proofs, usual)

    @classmethod
    def of_dates(cls, dates: Dates, century: int) -> Self:
        mdy = dates.seconds(False, century)
        dmy = dates.seconds(True, century) if dates.marks else mdy
        proofs = {"mdy": np.isnan(dmy) & ~np.isnan(mdy), "dmy": np.isnan(mdy) & ~np.isnan(dmy)}
        values = {
            "mdy": np.where(proofs["dmy"], dmy, mdy),
            "dmy": np.where(proofs["mdy"], mdy, dmy),
        }
        # No country writes the month first with points.
        return cls("dates", values, proofs, "dmy" if dates.marks == {"."} else None)

    @cached_property
    def open(self) -> Array:
        one, other = self.values.values()
        return np.asarray((one != other) & ~np.isnan(one))

    def read(self, ways: Array | str) -> Array:
        """In one way, or in a way for each row."""
        first, second = WAYS[self.option]
        return np.where(np.asarray(ways) == second, self.values[second], self.values[first])

    def clues(self, table: Table, column: int, beside: str | None) -> Clues:
        cells, row = table.strings(column), int(self.open.argmax())
        proofs = {way: rows for way, rows in self.proofs.items() if rows.any()}
        numbers = self.values if self.option == "decimal" else {}
        opened = self.values if self.open.any() else {}
        return Clues(
            self.option,
            proofs={way: int(rows.sum()) for way, rows in proofs.items()},
            examples={way: cells[int(rows.argmax())].as_py() for way, rows in proofs.items()},
            beside=beside if numbers else self.usual or beside,
            spans={way: span_of(values) for way, values in numbers.items()},
            open=int(self.open.sum()),
            first=f"{table.place(row, column)}: {cells[row].as_py()!r}",
            meanings={way: self._meaning(values[row]) for way, values in opened.items()},
            sizes={w: float(np.median(abs(v[self.open]))) for w, v in opened.items() if numbers},
            usual=self.usual,
        )

    def _meaning(self, value: float) -> str:
        if self.option == "decimal":
            return f"{value:.10g}"
        return str(np.datetime64(int(value), "s").astype("datetime64[D]"))
