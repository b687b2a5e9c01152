"""Loading one of the suite's data sets."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gbflow.arrays import Array
from gbflow.datasets.builtin import packaged_tables
from gbflow.graphs.adjacency import from_edges
from gbflow.graphs.graph import Graph
from gbflow.suite.catalogue import CATALOGUE, Entry

MOST_ROWS = 900  # of the further tables, to keep the run short
SMALLEST_CLASS = 13


@dataclass(frozen=True, eq=False)
class Problem:
    attributes: Any  # raw columns, or None
    codes: Array
    adjacency: Any = None
    split: Array | None = None  # a network's public split


def load(name: str, files: list[str]) -> Problem:
    entry = CATALOGUE[name]
    if entry.source == "sklearn":
        from sklearn import datasets

        return Problem(*getattr(datasets, entry.files)(return_X_y=True))
    if entry.group in ("networks", "links"):
        return _network(Path(files[0]).parent, entry.group == "networks")
    paths = [Path(file) for file in files] or sorted(packaged_tables().glob(entry.files))
    return _table(paths, entry)


def _table(paths: list[Path], entry: Entry) -> Problem:
    lines = [line.strip() for path in paths for line in path.read_text("latin-1").splitlines()]
    has_header = entry.source == "package" and paths[0].suffix == ".csv"
    rows = [
        re.split(r"\s*,\s*" if "," in line else r";|\s+", line.replace('"', ""))
        for line in lines[has_header:]
        if line[:1] not in "@%"
    ]
    frame = pd.DataFrame(rows).replace(["?", "<null>"], np.nan)
    labels = frame.pop(frame.columns[entry.label])
    frame = frame.drop(columns=list(entry.dropped))
    if entry.group == "tables":
        kept = np.flatnonzero(frame.notna().all(axis=1))
    else:
        kept = np.sort(np.random.default_rng(0).permutation(len(frame))[:MOST_ROWS])
        kept = kept[labels[kept].map(labels[kept].value_counts()) >= SMALLEST_CLASS]
    frame = frame.loc[kept]
    for column in frame:
        numbers = pd.to_numeric(frame[column], errors="coerce")
        if numbers.count() == frame[column].count():
            frame[column] = numbers.fillna(numbers.median())
    return Problem(pd.get_dummies(frame).to_numpy(float), pd.factorize(labels[kept], sort=True)[0])


def _network(folder: Path, with_attributes: bool) -> Problem:
    from scipy.io import mmread

    nodes, edges = (pd.read_csv(folder / name) for name in ("nodes.csv", "edges.csv"))
    tails, heads = (pd.Index(nodes["id"]).get_indexer(edges[end]) for end in ("source", "target"))
    adjacency = from_edges(tails, heads, np.ones(len(edges)), len(nodes))
    codes = pd.factorize(nodes["label"], sort=True)[0]
    if with_attributes:
        words = mmread(folder / "features.mtx", spmatrix=False).tocsr()
        return Problem(words, codes, adjacency, nodes["split"].to_numpy())
    # Links alone say nothing about a component without labels, so take the largest.
    kept = Graph(adjacency).components == 0
    return Problem(None, codes[kept], adjacency[kept][:, kept])
