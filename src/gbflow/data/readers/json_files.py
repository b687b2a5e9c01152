"""JSON and JSON Lines: a table of records, or a network of nodes and links."""

import json
import re
from typing import Any

import pyarrow as pa

from gbflow.data.columns.frames import cells_of, from_arrow
from gbflow.data.columns.strings import text_of
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.files.limits import require_lines_within, require_table_within
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.networks.network import NetworkFile, network_of
from gbflow.data.readers.tables.grid import Grid, collect, require_data
from gbflow.errors import InputError

LAYOUT = Layout("json", "record")
TEXT = r'"(?:[^"\\\n]|\\.)*+"'
# Records; rows within a list; or a list that is not just the first cell of a line.
START = re.compile(
    rf"(//.*\s*)*+(\[?\s*\{{\s*({TEXT}\s*:|\}})|\[\s*\["
    rf"|(?!.*\][ \t,;|]+\S)\[\s*({TEXT}|[-\d.]+)\s*,)"
)
FIRST_ROW = re.compile(r"(?:\A|\[)\s*\[[^\[\]{}]*\]")
FIRST_RECORD = re.compile(r'\[?\s*\{\s*("[^"]*")[^{}]*\}')
SPACE = re.compile(r"(\s|//.*)*+")


def recognises(source: Source) -> bool:
    return bool(START.match(source.start))


def read(source: Source) -> Grid | Table | NetworkFile:
    values = _values(source)
    content = values[0] if len(values) == 1 else values
    try:
        if isinstance(content, dict) and (network := _network(source, content)):
            return network
        if isinstance(content, list) and isinstance(content[0], list):
            rows = ((n, n, list(map(text_of, row))) for n, row in enumerate(content, 1))
            return require_data(source.path, collect(source.path, rows, LAYOUT, "JSON rows"))
        return _table(source, content)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError):
        raise InputError(
            f"{source.path} is JSON, but holds neither records nor nodes and links. Save one "
            'record a line, as {"height": 3, "kind": "oak"}, or save it as CSV.'
        ) from None


def _values(source: Source) -> list[Any]:
    """Each value in the file: one, or one a line."""
    if first := FIRST_RECORD.match(source.start):  # each record starts with the same key
        records, width = source.text.count(first[1].encode()), first[0].count('":')
        require_lines_within(source.path, records, width, source.unit)
    elif FIRST_ROW.search(source.start):  # its texts may hold commas, so no width is known
        require_lines_within(source.path, source.text.count(b"["), 1, source.unit)
    text, decoder, values, end = source.text.decode(), json.JSONDecoder(), [], 0
    try:
        while (start := SPACE.match(text, end).end()) < len(text):  # type: ignore[union-attr]
            value, end = decoder.raw_decode(text, start)
            values.append(value)
    except (ValueError, RecursionError) as error:
        place = f", line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        problem = getattr(error, "msg", error)
        raise InputError(
            f"{source.path}{place}: this is not valid JSON ({problem}). Correct it."
        ) from None
    return values


def _table(source: Source, content: Any) -> Table:
    """Records; or columns, or rows below their names, as pandas also writes them."""
    if isinstance(content, dict):
        lists = [
            v for v in content.values() if isinstance(v, list) and v and isinstance(v[0], dict)
        ]
        if {"columns", "data"} <= content.keys():
            content = [content["columns"], *content["data"]]
        elif len(lists) == 1:
            content = lists[0]
        elif all(isinstance(column, list) for column in content.values()):
            content = [list(content), *zip(*content.values(), strict=True)]
        else:
            keys = dict.fromkeys(key for column in content.values() for key in column.keys())  # noqa: SIM118
            content = [{name: cells.get(key) for name, cells in content.items()} for key in keys]
    if content and isinstance(content[0], list):
        content = [dict(zip(map(str, content[0]), row, strict=True)) for row in content[1:]]
    content = [_flat(record) for record in content]
    names = list(dict.fromkeys(name for record in content for name in record))
    require_table_within(source.path, len(content), len(names), source.unit)
    columns = [cells_of([record.get(name) for record in content]) for name in names]
    notes = [f"{source.path.name} was read as JSON records."]
    arrow = pa.Table.from_arrays(columns, names)
    return from_arrow(str(source.path), arrow, layout=LAYOUT, notes=notes)


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """The fields of a nested record get names such as address.town."""
    if dict not in map(type, record.values()):
        return record
    flat: dict[str, Any] = {}
    for name, value in record.items():
        is_nested = isinstance(value, dict) and list(value) != ["choices"]  # Label Studio's label
        flat |= {f"{name}.{k}": v for k, v in _flat(value).items()} if is_nested else {name: value}
    return flat


def _network(source: Source, content: dict[str, Any]) -> NetworkFile | None:
    """As networkx, D3 and Cytoscape write one."""
    content = content.get("elements", content)
    links = content.get("links", content.get("edges"))
    if "nodes" in content and "adjacency" in content:
        pairs = zip(content["nodes"], content["adjacency"], strict=True)
        links = [{"source": n["id"], "target": m.pop("id")} | m for n, near in pairs for m in near]
    if "nodes" not in content or not isinstance(links, list):
        return _neighbours(source, content)
    nodes, links = (
        [item.get("data", item) for item in items] for items in (content["nodes"], links)
    )
    named = {text_of(node.get("id", number)): node for number, node in enumerate(nodes)}
    edges = [(link.pop("source", None), link.pop("target", None), link) for link in links]
    return network_of(source.path, "JSON", named, edges)


def _neighbours(source: Source, content: dict[str, Any]) -> NetworkFile | None:
    """A list of neighbours for each node, which only a file of edges is taken to be."""
    has_lists = all(
        isinstance(near, list) and dict not in map(type, near) for near in content.values()
    )
    are_columns = {"source", "from", "src"} & content.keys()
    if source.unit != "edges" or not has_lists or are_columns:
        return None
    edges: list[Any] = [(node, other, {}) for node, near in content.items() for other in near]
    return network_of(source.path, "JSON", {node: {} for node in content}, edges)
