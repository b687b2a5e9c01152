"""Which column of an edge file holds the weights, and what they are."""

from collections.abc import Iterable

import numpy as np
import pyarrow.compute as pc

from gbflow.arrays import Array
from gbflow.data.columns.dates import notation
from gbflow.data.columns.numbers import numeral
from gbflow.data.columns.quantities import QuantityReader
from gbflow.data.columns.roles import is_serial, is_whole
from gbflow.data.columns.strings import is_filled, sampled_cells, tidy
from gbflow.data.columns.table import Table
from gbflow.data.readers.networks import edge_names
from gbflow.data.readers.networks.edges import JUDGED_CELLS, Ends
from gbflow.errors import InputError, listing, warn
from gbflow.method.graphs.adjacency import unusable

# Years; dates such as 20240131; and seconds, or finer, since 1970 from 1973 on.
TIMES = [(1800, 2100), (19e6, 21e6), *((1e8 * 1000**k, 4.2e9 * 1000**k) for k in range(4))]


def choose_weight(table: Table, ends: Ends, wanted: str | int | None) -> int | None:
    """The column of weights, or None for weight 1. Warns of an unused column of numbers."""
    if wanted is not None:
        return None if tidy(str(wanted)) == "none" else table.find(wanted, "weight")
    others = [
        c for c in range(len(table.names)) if c not in ends and is_filled(table.cells[c]).any()
    ]
    if not table.named:
        column = next((column for column in others if column > max(ends)), None)
    else:
        column = edge_names.weight_column(
            [table.names[c] if c in others else "" for c in range(len(table.names))]
        )
    if column is not None:
        is_certain = "weight" in tidy(table.names[column])
        if is_certain or not (held := _not_weights(table, column)):
            return column
        warn(
            f"{table.name}: column {table.names[column]!r} seems to hold {held}, so all edges "
            f"have weight 1. If it holds weights, pass --weight {table.names[column]}; "
            "if not, --weight none."
        )
        return None
    numeric = [
        repr(name)
        for column in others
        if not edge_names.is_id(name := table.names[column])
        and name not in table.index
        and not edge_names.is_time(name)
        and not _not_weights(table, column)
    ]
    if numeric:
        warn(
            f"{table.name}: column {listing(numeric, 3)} was not used, so all edges have weight "
            "1. To use it, pass it to --weight (larger must mean closer); or pass --weight none."
        )
    return None


def weights_of(
    table: Table, columns: Iterable[int], blank: float, ends: Ends | None = None
) -> Array:
    """A column of weights for each. `blank` is the weight of an empty cell; NaN refuses it."""
    reader, weights = QuantityReader(table, {}, "Write it with a point, or with no mark."), []
    for column in columns:
        found = reader.read(column)
        weights.append(np.where(is_filled(table.cells[column]), found.values, blank))
        for row in np.flatnonzero(unusable(weights[-1]) | found.convention.dates).tolist():
            cells = table.row(row)
            edge = f"in column {table.names[column]!r}"
            edge = f"from {cells[ends[0]]!r} to {cells[ends[1]]!r}" if ends else edge
            raise InputError(
                f"{table.place(row)}: the edge {edge} has the weight {cells[column]!r}. "
                "A weight must be a finite number, not negative. Correct it"
                + (", or pass --weight none." if ends else ".")
            )
    return np.column_stack(weights)


def _not_weights(table: Table, column: int) -> str | None:
    """What the column holds instead, if anything."""
    cells = table.strings(column)
    cells = cells.filter(is_filled(cells))
    sample = sampled_cells(cells, JUDGED_CELLS).to_pylist()
    found = [n for text in sample if (n := numeral(text))]
    if any(map(notation, sample)):
        return "times"
    if not found:
        return None if {text.casefold() for text in sample} & {"nan", "inf"} else "words"
    numbers = np.array([float(n.digits) for n in found if "," not in n.digits and n.decimal != ","])
    if len(numbers) < len(sample):
        return None
    in_range = any(low <= numbers.min() and numbers.max() <= high for low, high in TIMES)
    if in_range and (numbers.min() >= 1e8 or (is_whole(numbers) and np.ptp(numbers))):
        return "times"
    if is_whole(numbers) and len(set(numbers)) == len(numbers):
        numbers = QuantityReader(table, {}).read(column).values
        if pc.count_distinct(cells).as_py() == len(table) and is_serial(numbers, True, True):
            return "ids"
    return None
