"""Pajek's .net files. networkx reads a list of neighbours in one as weighted edges."""

import re
from typing import Any

from gbflow.data.readers.files.source import Source
from gbflow.data.readers.networks.network import NetworkFile, network_of
from gbflow.errors import InputError

WORD = re.compile(r'"([^"]*)"|(\S+)')


def recognises(source: Source) -> bool:
    return bool(re.match(r"(?:\s|%.*\n)*+\*(network|vertices)\b", source.start, re.IGNORECASE))


def read(source: Source) -> NetworkFile:
    nodes: dict[str, dict[str, str]] = {}
    edges: list[tuple[Any, Any, dict[str, str]]] = []
    section, row = "", 0
    for number, line in enumerate(source.text.decode().splitlines(), 1):
        words = [quoted or bare for quoted, bare in WORD.findall(line)]
        if not words or words[0].startswith("%"):
            continue
        if words[0].startswith("*"):
            if words[0].lower() in ("*partition", "*vector"):
                break  # a project file goes on with values for the nodes
            section, row = words[0][1:].lower(), 0
        elif section == "vertices":
            nodes[words[0]] = {"label": words[min(1, len(words) - 1)]}
        elif section in ("edges", "arcs") and len(words) > 1:
            weighted = len(words) > 2 and not words[2].isalpha()  # else how to draw it follows
            edges.append((words[0], words[1], {"weight": words[2]} if weighted else {}))
        elif section in ("edgeslist", "arcslist"):
            edges += [(words[0], other, {}) for other in words[1:]]
        elif section == "matrix":
            row += 1
            edges += [(row, i, {"weight": w}) for i, w in enumerate(words, 1) if w.strip("0.")]
        else:
            raise InputError(
                f"{source.path}, line {number}: this is neither a vertex nor an edge of a Pajek "
                "network. Correct it, or export the network again."
            )
    return network_of(source.path, "Pajek", nodes, edges, naming="label")
