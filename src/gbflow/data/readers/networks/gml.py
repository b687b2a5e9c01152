"""GML, the Graph Modelling Language."""

import re

from gbflow.data.readers.files.source import Source
from gbflow.data.readers.networks.network import NetworkFile, network_of
from gbflow.errors import InputError

GRAPH = re.compile(r"^\s*graph\s*\[", re.MULTILINE)
START = re.compile(r'(?:\s|#.*\n|(?!graph)\w+[ \t]+(?:"[^"]*"|[\d.]+))*+graph\s*\[')


def recognises(source: Source) -> bool:
    return bool(START.match(source.start))


def read(source: Source) -> NetworkFile:
    import networkx as nx

    # networkx refuses an edge that is listed twice, unless the file says that it may be.
    text = re.sub(r"\bmultigraph\s+[01]\b", "", source.text.decode())
    try:
        graph = nx.parse_gml(GRAPH.sub("graph [ multigraph 1 ", text, count=1), label=None)
    except Exception as error:  # its parser passes on whatever a damaged file makes it raise
        raise InputError(f"{source.path} is not valid GML ({error}). Export it again.") from None
    nodes, edges = dict(graph.nodes(data=True)), list(graph.edges(data=True))
    return network_of(source.path, "GML", nodes, edges, naming="label")
