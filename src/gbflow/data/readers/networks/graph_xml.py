"""GraphML and GEXF. They are read an element at a time, and no entity is ever expanded."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from gbflow.data.readers.files.raw import as_utf8, marked_encoding
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.networks.network import NetworkFile, network_of
from gbflow.errors import InputError

DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=.([\w.-]+)")


def is_graphml(source: Source) -> bool:
    return source.start.startswith("<") and "<graphml" in source.start[:8000]


def is_gexf(source: Source) -> bool:
    return source.start.startswith("<") and "<gexf" in source.start[:8000]


def read_graphml(source: Source) -> NetworkFile:
    nodes, edges = {}, []
    names: dict[str, str] = {}
    defaults: dict[str, str] = {}

    def data(element: Any) -> dict[str, str]:
        entries = element.findall("{*}data")
        return {names.get(d.get("key"), d.get("key")): "".join(d.itertext()) for d in entries}

    with _elements(source, "GraphML") as elements:
        for tag, element in elements:
            if tag == "key":
                name = names[element.attrib["id"]] = element.get("attr.name", element.get("id"))
                if element.get("for") != "node" and element.findtext("{*}default"):
                    defaults[name] = element.findtext("{*}default")
            elif tag == "node":
                nodes[element.attrib["id"]] = data(element)
                element.clear()
            elif tag == "edge":
                ends = element.attrib["source"], element.attrib["target"]
                edges.append((*ends, defaults | data(element)))
                element.clear()
    return network_of(source.path, "GraphML", nodes, edges)


def read_gexf(source: Source) -> NetworkFile:
    nodes, edges = {}, []
    titles: dict[tuple[str, str], str] = {}

    def data(element: Any, owner: str, own: str) -> dict[str, str]:
        values = {
            v.get("for", v.get("id")): v.get("value") for v in element.findall("*/{*}attvalue")
        }
        found = {titles.get((owner, key), str(key)): value for key, value in values.items()}
        return ({own: element.get(own)} if own in element.attrib else {}) | found

    with _elements(source, "GEXF") as elements:
        for tag, element in elements:
            if tag == "attributes":
                owner = element.get("class")
                titles |= {(owner, a.get("id")): a.get("title", "") for a in element}
            elif tag == "node":
                nodes[element.attrib["id"]] = data(element, "node", "label")
                element.clear()
            elif tag == "edge":
                ends = element.attrib["source"], element.attrib["target"]
                edges.append((*ends, {"weight": "1"} | data(element, "edge", "weight")))
                element.clear()
    if all(given["weight"] == "1" for *_, given in edges):  # GEXF's default, and not the user's
        for *_, given in edges:
            del given["weight"]
    return network_of(source.path, "GEXF", nodes, edges)


@contextmanager
def _elements(source: Source, form: str) -> Iterator[Iterator[tuple[str, Any]]]:
    from defusedxml.ElementTree import ParseError, iterparse

    # The parser knows few encodings, and an editor may have changed it and left the declaration.
    text = re.sub(rb"\A\s*<\?xml[^>]*>", b"", _text(source))
    try:
        yield ((e.tag.rpartition("}")[2], e) for _, e in iterparse(io.BytesIO(text)))
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"{source.path} is not valid {form} ({error}). Export it again.") from None


def _text(source: Source) -> bytes:
    declared = DECLARED.match(source.content)
    if declared and not marked_encoding(source.content) and "encoding" not in source.options:
        with suppress(LookupError, InputError):
            if not (encoding := codecs.lookup(declared[1].decode()).name).startswith("utf"):
                return as_utf8(source.path, source.content, encoding)
    return source.text
