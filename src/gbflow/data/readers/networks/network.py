"""A network as a graph file declares it, before it is joined to a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from gbflow.data.columns.strings import text_of
from gbflow.data.columns.table import Layout, Table, numbered

Attributes = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class NetworkFile:
    form: str
    edges: Table  # the keys of the source and the target, then the edges' attributes
    keys: list[str]
    namings: dict[str, list[str]]  # ways to name the nodes, the likeliest first


def network_of(
    path: Path,
    form: str,
    nodes: Mapping[str, Attributes],
    edges: Sequence[tuple[Any, Any, Attributes]],
    naming: str = "id",
) -> NetworkFile:
    """`naming` is the attribute by which this format usually names its nodes."""
    ends = [[_text(edge[side]) for edge in edges] for side in (0, 1)]
    attributes = list(dict.fromkeys(name for *_, given in edges for name in given))
    cells = ends + [[_text(given.get(name)) for *_, given in edges] for name in attributes]
    table = numbered(
        str(path),
        ["source", "target", *map(str, attributes)],
        [pa.array(column, pa.string()) for column in cells],
        len(edges),
        layout=Layout("network", "edge"),
    )
    namings = {"id": list(map(_text, nodes))}
    for name in next(iter(nodes.values()), {}):
        names = [_text(given.get(name)) for given in nodes.values()]
        if all(names) and len(set(names)) == len(names):
            namings.setdefault(name, names)
    ordered = dict(sorted(namings.items(), key=lambda item: item[0] != naming))
    return NetworkFile(form, table, namings["id"], ordered)


def _text(value: Any) -> str:
    text = "nan" if value != value else text_of(value).strip()
    return text if text.isascii() else text.encode(errors="replace").decode()
