"""Edges between named nodes, from a list or from GraphML."""

import io
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.columns import numbers
from gbflow.errors import InputError, warn
from gbflow.readers.delimited import read_delimited
from gbflow.readers.grid import TEXT, Grid, tidy
from gbflow.readers.raw import PARQUET, ZIP, as_utf8
from gbflow.readers.table import read_grid

SOURCES = ("source", "from", "src", "node1", "node_1", "id1", "id_1", "fromnodeid", "u")
TARGETS = ("target", "to", "dst", "node2", "node_2", "id2", "id_2", "tonodeid", "v", "destination")
WEIGHTS = ("weight", "weights", "w", "value", "strength", "count", "similarity")


@dataclass(frozen=True)
class NamedEdges:
    ends: Array  # (edges, 2) ids
    weights: Array
    nodes: list[str] = field(default_factory=list)  # those that the file declares


def read_edges(
    path: Path, content: bytes, ids: Collection[str], options: Mapping[str, Any]
) -> NamedEdges:
    if content.startswith((ZIP, PARQUET)):
        return _from_grid(path, read_grid(path, content, {}, "source"), ids)
    if b"<graphml" in content[:8000].replace(b"\0", b""):
        return _from_graphml(path, content)

    def is_comment(line: str) -> bool:
        line = line.lstrip()
        return line[:1] in ("#", "%") and re.split(r"[\s,;|]", line, maxsplit=1)[0] not in ids

    content = as_utf8(path, content, options.get("encoding"))
    content = re.sub(rb"[ \t]+# [^\r\n\"]*(?=[\r\n]|\Z)", b"", content)
    return _from_grid(path, read_delimited(path, content, is_comment=is_comment), ids)


def _from_grid(path: Path, grid: Grid, ids: Collection[str]) -> NamedEdges:
    grid = grid.without_empty_rows()
    if grid.cells.shape[1] < 2:
        raise InputError(f"{path} has one column. An edge list has source,target[,weight].")
    start, columns = _layout(path, grid, ids)
    grid = grid.rows(slice(start, None))
    ends = grid.cells[:, columns[:2]]
    for row in np.flatnonzero((ends == "").any(axis=1))[:1]:
        raise InputError(f"{path}, line {grid.lines[row]}: an edge needs two ids. Complete it.")
    if len(columns) == 2:
        return NamedEdges(ends, np.ones(len(ends)))
    return NamedEdges(ends, _weights(path, ends, grid.cells[:, columns[2]], grid.lines, "line"))


def _layout(path: Path, grid: Grid, ids: Collection[str]) -> tuple[int, list[int]]:
    """The first row of edges, and the columns of the source, the target and any weight."""
    top = grid.cells[:30].tolist()
    for index, row in enumerate(top):
        names = [tidy(cell) for cell in row]
        found = [[names.index(n) for n in role if n in names][:1] for role in (SOURCES, TARGETS)]
        if all(found) and not all(row[column] in ids for (column,) in found):
            return index + 1, _with_weight(path, row, [found[0][0], found[1][0]])
    start = next((i for i, row in enumerate(top) if row[0] and row[1]), 0)
    first, rest = top[start], grid.cells[start + 1 :, :2]
    is_node = [end in ids or end.isdigit() or bool((rest == end).any()) for end in first[:2]]
    weighted = len(first) > 2 and bool((grid.cells[start:, 2] != "").any())
    if any(is_node) and not (weighted and tidy(first[2]) in WEIGHTS):
        return start, [0, 1, 2] if weighted else [0, 1]
    if weighted and numbers.bare(first[2]):
        return start, [0, 1, 2]
    warn(f"{path.name}, line {grid.lines[start]}: {', '.join(first)} was taken as a header.")
    return start + 1, _with_weight(path, first, [0, 1])


def _with_weight(path: Path, header: list[str], ends: list[int]) -> list[int]:
    names = [tidy(cell) for cell in header]
    weight = [names.index(name) for name in WEIGHTS if name in names][:1]
    others = [name for index, name in enumerate(header) if name and index not in ends]
    if others and not weight:
        warn(f"{path.name}: column {others[0]!r} was not used. To use it, call it 'weight'.")
    return ends + weight


def _weights(path: Path, ends: Array, cells: Array, places: Array, unit: str) -> Array:
    def refuse(row: Any, problem: str) -> InputError:
        return InputError(
            f"{path}, {unit} {places[row]}: the edge from {ends[row, 0]!r} to {ends[row, 1]!r} "
            f"has the weight {cells[row]!r}. {problem}"
        )

    cells = np.where(cells == "{}", "1", cells)  # how networkx writes an edge without data
    try:
        weights = cells.astype(float)
    except ValueError:
        texts = cells.tolist()
        marks = numbers.decimal_marks(texts)
        for row in [] if marks else np.flatnonzero(list(map(numbers.is_ambiguous, texts))):
            raise refuse(row, "Its comma could mark decimals or thousands; use a point.") from None
        decimal = "," if marks == {","} else "."
        weights = np.array([numbers.parse(text, decimal) for text in texts], dtype=float)
    for row in np.flatnonzero(~(np.isfinite(weights) & (weights >= 0))):
        raise refuse(row, "A weight must be a finite number, not negative. Correct it.")
    return weights


def _from_graphml(path: Path, content: bytes) -> NamedEdges:
    from defusedxml.ElementTree import ParseError, iterparse

    if not re.match(rb"<\?xml[^>]*encoding=.(?!utf)", content, re.IGNORECASE):
        # An editor may have changed the encoding and left the declaration.
        content = re.sub(rb"\A\s*<\?xml[^>]*>", b"", as_utf8(path, content))
    nodes, ends, weights = [], [], []
    keys: dict[str, str] = {}  # id to default; networkx writes one for each type of number
    try:
        for _, element in iterparse(io.BytesIO(content)):
            tag = element.tag.rpartition("}")[2]
            if tag == "key" and tidy(element.get("attr.name", "")) == "weight":
                if element.get("for") != "node":
                    keys[element.get("id")] = element.findtext("{*}default", "1")
            elif tag == "node":
                nodes.append(element.attrib["id"].strip())
                element.clear()
            elif tag == "edge":
                ends.append([element.attrib[end].strip() for end in ("source", "target")])
                given = [data.text or "" for data in element if data.get("key") in keys]
                weights.append([*given, *keys.values(), "1"][0].strip())
                element.clear()
    except (ParseError, ValueError, KeyError, LookupError) as error:
        raise InputError(f"{path} is not valid GraphML ({error}). Export it again.") from None
    pairs = np.array(ends, dtype=TEXT).reshape(-1, 2)
    numbering = np.arange(1, len(pairs) + 1)
    return NamedEdges(
        pairs, _weights(path, pairs, np.array(weights, TEXT), numbering, "edge"), nodes
    )
