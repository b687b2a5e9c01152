"""The formats that are read, and those that are known by name. Content decides, not the name."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gbflow.data.readers import citations, json_files, matrices
from gbflow.data.readers.cells import cell_table
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.networks import gml, graph_xml, pajek
from gbflow.data.readers.tables import arff, delimited, parquet, workbooks
from gbflow.errors import InputError


@dataclass(frozen=True)
class Format:
    name: str
    recognises: Callable[[Source], bool]
    # It gives a Grid if the header has to be found, or else a Table, a Network or a matrix.
    read: Callable[[Source], Any]


# The first that recognises a file reads it.
FORMATS = {
    "h5ad": Format("an HDF5 file", cell_table.recognises, cell_table.read),
    "workbook": Format("a workbook", workbooks.recognises, workbooks.read),
    "parquet": Format("a Parquet file", parquet.recognises, parquet.read),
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

EXPORT, UNPACK = "Export the table as CSV.", "Unpack it first."
AS_EDGES = "Save the network as GraphML, or as a list of edges."


def _with_pandas(function: str) -> str:
    return f"Save it as CSV, for example with pandas.{function}(...).to_csv(...)."


# How each starts, what it is, and the way out.
NOT_READ = [
    (rb"SQLite format 3\0", "an SQLite database", EXPORT),
    (rb".{8}DUCK\W", "a DuckDB database", EXPORT),
    (rb"\0\x01\0\0Standard (Jet|ACE)", "an Access database", EXPORT),
    (rb"ARROW1\0|FEA1\W|\xff{4}.\0\0\0", "an Arrow or Feather file", _with_pandas("read_feather")),
    (rb"ORC[\0-\x08\x0a-\x1f].*\0", "an ORC file", _with_pandas("read_orc")),
    (rb"Obj\x01", "an Avro file", EXPORT),
    (rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0", "a Stata file", _with_pandas("read_stata")),
    (rb"\$FL[23]@", "an SPSS file", _with_pandas("read_spss")),
    (rb"\0{12}\xc2\xea\x81|HEADER RECORD\*{7}", "a SAS file", _with_pandas("read_sas")),
    (rb"RD[XA][23]\n|X\n\0\0\0", "an R data file", "Save it from R with write.csv."),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", "Save it from MATLAB with writetable."),
    (rb"\x80[\x02-\x05]", "a Python pickle, which is never loaded", _with_pandas("read_pickle")),
    (rb"CDF[\x01\x02]", "a NetCDF file", EXPORT),
    (rb"\x89HDF", "a compressed HDF5 file", UNPACK),
    (rb"%PDF-", "a PDF document", "Copy the table into a spreadsheet, and save that."),
    (rb"\{\\rtf", "a Rich Text document", "Save it as plain text."),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*",
        "a picture",
        "Give a table of its features.",
    ),
    (rb"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (rb"Rar!\x1a", "a RAR archive", UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK),
    (rb"\x04\x22\x4d\x18", "compressed with LZ4", UNPACK),
    (rb"\x1f\x9d", "compressed with Unix compress", UNPACK),
    (rb"PK\x03\x04.*\.iwa", "an Apple Numbers document", EXPORT),
    (rb"PK\x03\x04", "a zipped document that is no workbook, such as a Word file", EXPORT),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the data with git lfs pull."),
]
TEXT_NOT_READ = [
    (r"(<\?xml[^>]*>\s*)?<(!doctype html|html|table|head|body)\b", "a web page (HTML)", EXPORT),
    (r"<\?xml\s|<\w+>\s*<\w+", "an XML file", _with_pandas("read_xml")),
    (r"(strict\s+)?(di)?graph\s*(\w+|\"[^\"]*\")?\s*\{", "a Graphviz (DOT) network", AS_EDGES),
    (r"dl[\s,]+n[rc]?\s*=", "a UCINET (DL) network", AS_EDGES),
    (r"nodedef>", "a GDF network", AS_EDGES),
    (r"(c .*\n)*p (edge|col|sp) \d", "a DIMACS network", AS_EDGES),
    (r"(create table|insert into) \S+ ?(\(|values)|-- \w+ (database )?dump", "an SQL dump", EXPORT),
    (r"\|.*\|\n\|( *:?-{3,}:? *\|)+\n", "a Markdown table", EXPORT),
    (r">.*\n[a-z*-]{30,}\n", "a FASTA file of sequences", "Give a table of their features."),
    (r"([-+]?\d+( \d+:[-+.\de]+){2,} ?\n){2}", "a LIBSVM file", "Save it as npz, for --features."),
]


def format_of(source: Source) -> Format:
    """Raises an InputError that names a format which is known, but not read."""
    found = next(entry for entry in FORMATS.values() if entry.recognises(source))
    if found is FORMATS["delimited"]:
        start = source.content[:4096]
        known = [entry for entry in NOT_READ if re.match(entry[0], start, re.DOTALL)]
        known_text = [e for e in TEXT_NOT_READ if re.match(e[0], source.start[:4096], re.I)]
        for _, name, remedy in [*known, *known_text]:
            raise InputError(f"{source.path} is {name}. gbflow does not read that. {remedy}")
    return found
