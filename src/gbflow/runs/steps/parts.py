"""From the parts of a table to one sample, and from that to a data set."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import cast

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns.ambiguity import Clues
from gbflow.data.columns.fields import FEWEST_ROWS
from gbflow.data.columns.strings import name_key
from gbflow.data.columns.table import Table
from gbflow.data.dataset import Dataset
from gbflow.data.readers.files.limits import require_within
from gbflow.errors import InputError, warn
from gbflow.runs.config.parts import folder_of
from gbflow.runs.config.settings import DatasetSettings, PartSettings, PoolSettings
from gbflow.runs.config.types import DataSpec
from gbflow.runs.datasets.part_files import read_part
from gbflow.runs.datasets.part_ways import Ways, clues_of, settle_parts
from gbflow.runs.datasets.row_hashes import cell_hashes
from gbflow.runs.datasets.sample import MOST_WITH_ONE_LABEL, TableSample, pooled
from gbflow.runs.datasets.user_data import dataset_of


@dataclass(frozen=True, eq=False)
class PartSample:
    name: str
    sample: TableSample | None  # None if the part has no rows
    clues: dict[str, Clues] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Pool:
    sample: TableSample
    rows: dict[str, int]  # in each part, by its name
    ways: dict[str, Ways] = field(default_factory=dict)  # likewise

    @property
    def table(self) -> Table:
        lines, parts = self.sample.facts["line"], self.sample.facts["part"]
        own = vars(self.sample.table) | {"lines": lines, "records": parts}
        return _Gathered(**own, parts=tuple(self.rows))

    @property
    def ways_of_rows(self) -> dict[str, Array]:
        """By column, how each row's part writes it."""
        found = {}
        for name in self.sample.table.names:
            ways = [self.ways.get(part, {}).get(name_key(name), "") for part in self.rows]
            found[name] = np.array(ways)[self.sample.facts["part"] if len(set(ways)) > 1 else [0]]
        return found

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
        for table in read_part(settings):
            yield TableSample.of(table, settings["data"], settings["seed"], seen)
            seen += len(table)
            require_within(path, seen, "rows")

    sample = pooled(batches())
    clues = clues_of(sample.table, settings["data"]) if sample else {}
    return PartSample(settings["name"], sample, clues)


def pool(settings: PoolSettings, parts: Iterable[PartSample]) -> Pool:
    rows: dict[str, int] = {}
    clues: dict[str, dict[str, Clues]] = {}

    def numbered() -> Iterator[TableSample]:
        for number, part in enumerate(parts):
            rows[part.name] = part.sample.seen if part.sample else 0
            clues[part.name] = part.clues
            if part.sample:
                part.sample.facts["part"] = number
                yield part.sample

    if not (sample := pooled(numbered())):
        raise InputError(f"{settings['table']}: none of the parts has any rows.")
    name = folder_of(settings["table"]).name or Path(settings["table"]).name or "parts"
    sample = replace(sample, table=replace(sample.table, origin=name))
    return Pool(sample.with_copies(), rows, settle_parts(clues, settings))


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
    with_ways = cast(DataSpec, {**options, "ways": pool.ways_of_rows})
    data = dataset_of(table, {**settings, "data": with_ways})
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
