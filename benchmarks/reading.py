"""Reading and typing a table, and reading an edge list, beside pandas.read_csv."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import in_turns, show, target, timed
from gbflow.data.columns.frames import table_of
from gbflow.data.readers.networks.edge_file import EdgeFile
from gbflow.data.readers.tables.classes import read_classes
from gbflow.data.readers.tables.selection import select
from gbflow.data.readers.tables.table import read_table

ROWS, NODES = 200_000, 40_000


def mixed_table(random: np.random.Generator) -> pd.DataFrame:
    """Ids, measurements with gaps, counts, categories, dates, and a few labels."""
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(random.integers(0, 1500, ROWS), "D")
    frame = pd.DataFrame({"id": [f"c{number:07}" for number in range(ROWS)]})
    for column in range(4):
        values = random.lognormal(column, 1, ROWS).round(3)
        frame[f"measure_{column}"] = np.where(random.random(ROWS) < 0.02, np.nan, values)
    return frame.assign(
        visits=random.poisson(4, ROWS),
        region=random.choice(["North", "South", "East", "West"], ROWS),
        town=random.choice([f"Town {number}" for number in range(300)], ROWS),
        member=random.random(ROWS) < 0.3,
        seen=days,
        kind=random.choice(["oak", "elm", ""], ROWS, p=[0.001, 0.001, 0.998]),
    )


def untidy_table(frame: pd.DataFrame) -> pd.DataFrame:
    """The same as a spreadsheet shows it. pandas leaves such columns as text."""
    return frame.assign(
        measure_3=(frame["measure_3"] * 100).map("${:,.2f}".format, na_action="ignore"),
        measure_2=frame["measure_2"].astype(object).fillna("NA"),
        seen=frame["seen"].dt.strftime("%d/%m/%Y"),
    )


def edge_list(random: np.random.Generator, ids: np.ndarray) -> pd.DataFrame:
    pairs = random.choice(NODES**2, ROWS, replace=False)
    weights = random.random(ROWS).round(3)
    return pd.DataFrame(
        {"source": ids[pairs // NODES], "target": ids[pairs % NODES], "weight": weights}
    )


def typed(path: Path) -> Any:
    options = {"label": "kind"}
    table = read_table(path, options)
    label = table.find("kind", "label")
    return read_classes(table, label, options), select(table, options, label)


def edges(nodes: Any, path: Path) -> EdgeFile:
    return EdgeFile(nodes, None, {"edges": path})


def cases() -> dict[str, tuple[pd.DataFrame, Callable[[Path], Any]]]:
    random = np.random.default_rng(0)
    table = mixed_table(random)
    found = {"a mixed table": (table, typed), "an untidy table": (untidy_table(table), typed)}
    numbers = np.arange(NODES)
    for what, ids in {"numbers": numbers, "names": np.char.add("n", numbers.astype(str))}.items():
        nodes = table_of(pd.DataFrame({"id": ids.astype(str)}))
        found[f"edges between {what}"] = edge_list(random, ids), partial(edges, nodes)
    return found


def main() -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "rows.csv")
        for what, (frame, read) in cases().items():
            frame.to_csv(path, index=False)
            ours, theirs = in_turns(partial(read, path), partial(pd.read_csv, path), 5)
            show(f"pandas.read_csv on {what}, {ROWS:,} rows", theirs, "s")
            target(f"reading and typing {what}, as a multiple", ours / theirs, at_most=4)
            if isinstance(found := read(path), EdgeFile):
                joining = timed(partial(found.join, 0), 5)[0]
                show("with the join to the ids and the adjacency matrix", (ours + joining) / theirs)
