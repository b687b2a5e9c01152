"""Rows that sum up other rows. Their arithmetic shows it, in any language."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.quantities import QuantityReader
from gbflow.data.columns.strings import Cells, is_filled, to_numpy
from gbflow.data.columns.table import Table
from gbflow.data.readers.tables.summary_cells import SummaryCell
from gbflow.errors import GBFlowWarning, InputError

TOTALS = (
    r"(grand |sub ?-?|sous-|zwischen|gesamt)?(total[seit]?|totaal|totaux|sum|summe|suma|soma|somme"
    r"|summa)|gesamt|insgesamt|overall|razem|celkem|toplam|yhteensä|összesen|итого|всего|σύνολο"
    r"|合计|合計|总计|總計|総計|小计|小計|합계|총계|المجموع|कुल|mean|average|avg|mittelwert"
    r"|durchschnitt|moyenne|promedio|gemiddelde|среднее|平均|평균"
)
# Such as "Total", "Total (kg):", "Total north" and "North subtotal".
TOTAL = rf"(?i)^(({TOTALS}) ?(\(.*\))?[:：]?|(sub)?totals? .{{1,30}}|.{{1,30}} (sub)?total:?)$"
# Max is also a name and SD a state, so these count only where several stand at the foot.
STATISTIC = r"(?i)^(m[eé]dian?|min(imum)?|max(imum)?|sd|st[d.]? ?(dev\.?)?|standard .*|count|n):?$"
# How unlikely its numbers must be to match by chance: for a row that looks like the others, for
# one with blanks or words where they have none, and for one that is called a total.
BY_CHANCE = {"ordinary": 1e-5, "odd": 1e-3, "named": 0.2}
LAST_ROWS = 8  # a block of statistics at the foot is no longer
END_ROWS = 1_000
RARE = 0.35  # a share of the rows; subtotals of pairs would be a third
MOST_CHECKED = 100
TITLE_WORDS = 5  # a total's name is no longer
NEARLY_ALL = 0.8  # of the rows; the others may be subtotals


def summary_rows(
    table: Table, numeric: list[int], options: Mapping[str, Any], start: int, stop: int
) -> Iterator[tuple[int, bool]]:
    """Totals and subtotals among the rows `start:stop`, each with whether that is certain."""
    kinds = _candidates(table, numeric, start, stop)
    numbers = _numbers(table, numeric, options) if kinds else {}
    ordinary = np.ones(len(table), bool)
    ordinary[[row for row, kind in kinds.items() if kind == "named"]] = False

    def cells(row: int, others: slice) -> list[SummaryCell]:
        texts, found = table.row(row), []
        for column, values in numbers.items():
            terms = values[others][ordinary[others] & ~np.isnan(values[others])]
            if len(terms) > 1 and not np.isnan(values[row]):
                found.append(SummaryCell(texts[column], values[row], terms))
        return found

    after = start
    for row, kind in sorted(kinds.items()):
        spans = [slice(after, row), slice(start, row)] if row > start else [slice(row + 1, stop)]
        with np.errstate(all="ignore"):
            candidates = [found for span in spans if (found := cells(row, span))]
            is_exact = any(_match(found, kind) for found in candidates)
            is_near = any(all(c.is_near_sum() for c in found) for found in candidates if found[1:])
        is_last = row >= stop - LAST_ROWS
        if is_exact or (is_near and kind == "named"):
            ordinary[row], after = False, row + 1
            yield row, True
        elif (is_last and is_near) or _is_called_total(table, row, kind == "named", is_last):
            yield row, False


def _candidates(table: Table, numeric: list[int], start: int, stop: int) -> dict[int, str]:
    """The rows worth checking, and how each stands out. In a long table, only its ends are."""
    rows = np.arange(start, stop)
    if len(rows) > 2 * END_ROWS:
        rows = np.concatenate([rows[:END_ROWS], rows[-END_ROWS:]])
    part = table.take(rows)
    odd, named = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    at_foot = rows >= stop - LAST_ROWS
    columns = list(map(part.strings, range(len(table.names))))
    found = (_matches(columns, pattern) for pattern in (r"^\D+$", TOTAL, STATISTIC))
    for column, (cells, words, totals, statistics) in enumerate(zip(columns, *found, strict=True)):
        unusual = words if column in numeric else ~is_filled(cells)
        odd |= unusual & (unusual.mean() < RARE)
        in_a_block = len(cells.filter((totals | statistics) & at_foot).unique()) > 1
        called = totals | (statistics & at_foot & (in_a_block and not statistics[~at_foot].any()))
        # "Average" may be one of a column's levels, and is then as common as the others.
        is_level = called.sum() > max(3 * len(cells.filter(called).unique()), RARE / 2 * len(rows))
        named |= called & (not is_level)
    kinds = {start: "ordinary", stop - 1: "ordinary"}
    ends = at_foot | (rows == start)
    for kind, marked in {"odd": odd, "named": named}.items():
        few = marked.sum() <= MOST_CHECKED and (kind == "named" or len(rows) == stop - start)
        chosen = marked if few else marked & ends
        kinds |= dict.fromkeys(rows[chosen].tolist(), kind)
    if stop - start > 2 * END_ROWS:  # not worth reading all numbers twice on no suspicion
        return {row: kind for row, kind in kinds.items() if _may_sum_up(table, numeric, row, kind)}
    return kinds


def _matches(columns: list[Cells], pattern: str) -> Array:
    """All at once, since compiling a pattern takes longer than matching a column."""
    found = pc.match_substring_regex(pa.concat_arrays(columns), pattern)
    return to_numpy(found).reshape(len(columns), -1)


def _may_sum_up(table: Table, numeric: list[int], row: int, kind: str) -> bool:
    """A total of so many rows has more digits before the point than its neighbours."""
    if kind == "named":
        return True
    around = table.take(slice(max(row - 20, 0), row + 20))
    own = min(row, 20)
    for column in numeric:
        sizes = [len(re.sub(r"[.,]\d\d?\b.*|\D", "", text)) for text in around.texts(column)]
        if sizes[own] > np.quantile(sizes, 0.75) + 1:
            return True
    return False


def _numbers(table: Table, numeric: list[int], options: Mapping[str, Any]) -> dict[int, Array]:
    reader, found = QuantityReader(table, options), {}
    for column in numeric:
        # Whatever is wrong with a column is told when it is read for the fit.
        with warnings.catch_warnings(action="ignore", category=GBFlowWarning), suppress(InputError):
            quantities = reader.read(column)
            if not quantities.convention.dates:
                found[column] = quantities.values
    return found


def _match(cells: list[SummaryCell], kind: str) -> bool:
    if kind == "named" and len(cells) > 1 and all(map(SummaryCell.is_order_statistic, cells)):
        return True
    chances = np.array([cell.chance() for cell in cells])
    share = 0.5 if kind == "named" else 0.6  # a total of years or of ids is often left out
    return bool((chances < 1).mean() >= share and chances.prod() < BY_CHANCE[kind])


def _is_called_total(table: Table, row: int, is_named: bool, is_last: bool) -> bool:
    """By its first cell. "Total Recall" is a film, unless it has gaps that other rows fill."""
    cells = table.row(row)
    first = next((column for column, cell in enumerate(cells) if cell), 0)
    name, words = cells[first], len(cells[first].split())
    if words > TITLE_WORDS or not re.search(rf"(?i)\b({TOTALS})\b", name):
        return False
    if is_last and is_named and re.fullmatch(rf"(?i)({TOTALS}|.* (sub)?totals?):?", name):
        return True
    if not is_named and pc.sum(pc.equal(table.strings(first), name)).as_py() > 1:
        return False  # a level, such as Average
    blanks = (is_filled(table.cells[c]).mean() for c, cell in enumerate(cells) if not cell)
    return any(filled > NEARLY_ALL for filled in blanks)
