"""From the parts of a table to one sample, and from that to a data set."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from gbflow.data.columns.fields import FEWEST_ROWS
from gbflow.data.columns.table import Table
from gbflow.data.dataset import Dataset
from gbflow.data.readers.files.limits import require_within
from gbflow.data.readers.tables.batches import read_batches
from gbflow.errors import InputError, warn
from gbflow.runs.config.parts import folder_of
from gbflow.runs.config.settings import DatasetSettings, PartSettings, PoolSettings
from gbflow.runs.datasets.row_hashes import cell_hashes
from gbflow.runs.datasets.sample import MOST_WITH_ONE_LABEL, TableSample, pooled
from gbflow.runs.datasets.user_data import dataset_of


@dataclass(frozen=True, eq=False)
class PartSample:
    name: str
    sample: TableSample | None  # None if the part has no rows


@dataclass(frozen=True, eq=False)
class Pool:
    sample: TableSample
    rows: dict[str, int]  # in each part, by its name

    @property
    def table(self) -> Table:
        lines, parts = self.sample.facts["line"], self.sample.facts["part"]
        own = vars(self.sample.table) | {"lines": lines, "records": parts}
        return _Gathered(**own, parts=tuple(self.rows))

    @property
    def starts(self) -> list[int]:
        """How many rows come before each part."""
        return np.cumsum([0, *self.rows.values()])[:-1].tolist()


@dataclass(frozen=True, eq=False)
class _Gathered(Table):
    """Rows from many parts, which messages place in the part that `records` numbers."""

    parts: tuple[str, ...] = ()

    def place(self, row: int, column: int | None = None) -> str:
        return Table.place(replace(self, origin=self.parts[self.records[row]]), row, column)


def sample_part(settings: PartSettings) -> PartSample:
    def batches() -> Iterator[TableSample]:
        path, seen = Path(settings["data"]["table"]), 0
        for table in read_batches(path, settings["data"]):
            table = replace(table, origin=settings["name"])
            yield TableSample.of(table, settings["data"], settings["seed"], seen)
            seen += len(table)
            require_within(path, seen, "rows")

    return PartSample(settings["name"], pooled(batches()))


def pool(settings: PoolSettings, parts: Iterable[PartSample]) -> Pool:
    rows: dict[str, int] = {}

    def numbered() -> Iterator[TableSample]:
        for number, part in enumerate(parts):
            rows[part.name] = part.sample.seen if part.sample else 0
            if part.sample:
                part.sample.facts["part"] = number
                yield part.sample

    if not (sample := pooled(numbered())):
        raise InputError(f"{settings['table']}: none of the parts has any rows.")
    name = folder_of(settings["table"]).name or Path(settings["table"]).name or "parts"
    sample = replace(sample, table=replace(sample.table, origin=name))
    return Pool(sample.with_copies(), rows)


def sampled_dataset(settings: DatasetSettings, pool: Pool) -> Dataset:
    table, options = pool.table, settings["data"].copy()
    ignored = [table.find(name, "ignored") for name in options.get("ignore", ())]
    asked = [table.find(name, "numeric") for name in options.get("numeric", ())]
    label = table.find(options["label"], "label")
    for column, name in enumerate(table.names):
        if column not in (*ignored, *asked, label) and _starts_afresh(pool, column):
            options["ignore"] = [*options.get("ignore", ()), name]
            warn(
                f"The column {name!r} numbers the rows within each part, so it was set aside. "
                "To use it, list it under `numeric`; to agree, under `ignore`."
            )
    data = dataset_of(table, {**settings, "data": options})
    for code in np.flatnonzero(np.bincount(data.codes[data.labelled]) >= MOST_WITH_ONE_LABEL):
        warn(
            f"The fit sees only about {MOST_WITH_ONE_LABEL:,} of the rows labelled "
            f"{data.classes[code]!r}. All of them keep their label."
        )
    return data


def _starts_afresh(pool: Pool, column: int) -> bool:
    """Whether it is a row counter or an index that repeats, and so would pass for a measurement."""
    table, rows = pool.table, pool.sample.facts["row"]
    cells = cell_hashes(table.cells[column])
    is_counter = len(rows) >= FEWEST_ROWS and any(
        np.array_equal(cells, cell_hashes(pa.array(rows + first))) for first in (0, 1)
    )
    is_index = is_counter or table.names[column] in table.index
    return is_index and len(np.unique(cells)) < len(cells)
