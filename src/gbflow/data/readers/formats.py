"""The formats that are read. Content decides, not the name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gbflow.data.readers import citations, json_files, matrices
from gbflow.data.readers.cells import cell_table
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.networks import gml, graph_xml, pajek
from gbflow.data.readers.tables import arff, delimited, parquet, statistics, workbooks
from gbflow.data.readers.unread import refuse_other_formats


@dataclass(frozen=True)
class Format:
    name: str
    recognises: Callable[[Source], bool]
    # It gives a Grid if the header has to be found, or else a Table, a Network or a matrix.
    read: Callable[[Source], Any]


# The first that recognises a file reads it.
FORMATS = {
    "h5ad": Format("a file of single cells", cell_table.recognises, cell_table.read),
    "workbook": Format("a workbook", workbooks.recognises, workbooks.read),
    "parquet": Format("a Parquet file", parquet.recognises, parquet.read),
    "statistics": Format("an SPSS, Stata or SAS file", statistics.recognises, statistics.read),
    "matrix": Format("a matrix", matrices.recognises, matrices.read),
    "citations": Format("a list of references", citations.recognises, citations.read),
    "json": Format("a JSON file", json_files.recognises, json_files.read),
    "arff": Format("an ARFF file", arff.recognises, arff.read),
    "graphml": Format("a GraphML network", graph_xml.is_graphml, graph_xml.read_graphml),
    "gexf": Format("a GEXF network", graph_xml.is_gexf, graph_xml.read_gexf),
    "gml": Format("a GML network", gml.recognises, gml.read),
    "pajek": Format("a Pajek network", pajek.recognises, pajek.read),
    "delimited": Format("delimited text", delimited.recognises, delimited.read),
}


def format_of(source: Source) -> Format:
    """Raises an InputError that names a format which is known, but not read."""
    found = next(entry for entry in FORMATS.values() if entry.recognises(source))
    if found is FORMATS["delimited"]:
        refuse_other_formats(source)
    return found
