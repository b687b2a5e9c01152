"""Formats that are not read. Each is named, so that its lines are never taken for rows."""

import re
from collections import Counter
from itertools import groupby, pairwise

from gbflow.data.readers.files.source import Source
from gbflow.errors import InputError, listing

EXPORT, UNPACK = "Export the table as CSV.", "Unpack it first."
RESAVE = "Open it in a spreadsheet program, and save it as xlsx or CSV."
AS_EDGES = "Save the network as GraphML, or as a list of edges."
AS_RIS = "Export the references as RIS, as a reference manager can."
FEATURES = "Give a table of the features of each."


def _with_pandas(function: str) -> str:
    return f"Save it as CSV, for example with pandas.{function}(...).to_csv(...)."


# How each starts, what it is, and the way out.
BINARY = [
    (rb"SQLite format 3\0", "an SQLite database", EXPORT),
    (rb".{8}DUCK\W", "a DuckDB database", EXPORT),
    (rb"\0\x01\0\0Standard (Jet|ACE)", "an Access database", EXPORT),
    (rb"ARROW1\0|FEA1\W|\xff{4}..\0\0", "an Arrow or Feather file", _with_pandas("read_feather")),
    (rb"ORC[\0-\x08\x0a-\x1f].*\0", "an ORC file", _with_pandas("read_orc")),
    (rb"Obj\x01", "an Avro file", EXPORT),
    (rb".{40}ASCII SPSS PORT FILE", "an SPSS portable file", "Save it from SPSS as sav."),
    (rb"\*\*COMPRESSED\*\*", "a SAS CPORT file", "Save it from SAS as sas7bdat."),
    (rb"RD[XA][23]\n|X\n\0\0\0|A\n[23]\n\d{6}\n", "an R data file", "Save it with write.csv."),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", "Save it from MATLAB with writetable."),
    (
        rb"\x80[\x02-\x05]|\([dl]p0\n|ccopy_reg\n",
        "a Python pickle, which is never loaded",
        _with_pandas("read_pickle"),
    ),
    (rb"CDF[\x01\x02]", "a NetCDF file", EXPORT),
    (rb"\x89HDF", "a compressed HDF5 file", UNPACK),
    (rb"%PDF-", "a PDF document", "Copy the table into a spreadsheet, and save that."),
    (rb"\{\\rtf", "a Rich Text document", "Save it as plain text."),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", FEATURES),
    (rb"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (rb"Rar!\x1a", "a RAR archive", UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK),
    (rb"\x04\x22\x4d\x18", "compressed with LZ4", UNPACK),
    (rb"\x1f\x9d", "compressed with Unix compress", UNPACK),
    (rb"PK\x03\x04.*\.iwa", "an Apple Numbers document", EXPORT),
    (rb"PK\x03\x04", "a zipped document that is no workbook, such as a Word file", EXPORT),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the data with git lfs pull."),
]
TEXT = [
    (r"ofxheader:|(<\?.*\s*)*+<ofx>|!type:\w", "a bank statement (OFX or QIF)", EXPORT),
    (r"(<[?!][^>]*>\s*)*+<(html|table|head|body|meta)\b|<!doctype html", "HTML", RESAVE),
    (r"(<\?[^>]*>\s*)*+<(workbook|office:document)\b", "a spreadsheet in XML", RESAVE),
    (r"<(\?xml|!--|!doctype)|<[\w:]+(\s[^<>]*)?>\s*<\w", "an XML file", _with_pandas("read_xml")),
    (r"(\s|%.*)*+@(?!relation|attribute)\w+ ?\{", "a BibTeX file", AS_RIS),
    (r"%0 \w.*\n%\w ", "an EndNote file", AS_RIS),
    (r"begin:vcard\b", "a vCard file", EXPORT),
    (r"begin:vcalendar\b", "an iCalendar file", EXPORT),
    (r"from \S+ +\w{3} \w{3} +\d.*\n[\w-]+: ", "a mailbox (mbox)", EXPORT),
    (r"(---\n|#.*\n|\w+:\n)*+ *- \w+:( .*)?\n +\w+:\s", "a YAML file", "Save it as JSON or CSV."),
    (r"webvtt\b|1\n[\d:,]+ --> ", "a file of subtitles", EXPORT),
    (r"(strict\s+)?(di)?graph\s*(\w+|\"[^\"]*\")?\s*\{", "a Graphviz (DOT) network", AS_EDGES),
    (r"dl[\s,]+n[rc]?\s*=", "a UCINET (DL) network", AS_EDGES),
    (r"nodedef>", "a GDF network", AS_EDGES),
    (r"(c .*\n)*p (edge|col|sp) \d", "a DIMACS network", AS_EDGES),
    (
        r"(?=--|/\*|(set|pragma|begin|start|use|drop) .*;\n|create |insert )(.*\n)*?"
        r"((create table|insert into) [^(\n]+(\(|values)|-- \w+ (database )?dump)",
        "an SQL dump",
        EXPORT,
    ),
    (r"\|.*\|\n\|( *:?-{3,}:? *\|)+\n", "a Markdown table", EXPORT),
    (r">.*\n[a-z*-]{10,}\n|@.*\n[acgtn]+\n\+", "a FASTA or FASTQ file of sequences", FEATURES),
    (r"([-+]?\d+( \d+:[-+.\de]+){2,} ?\n){2}", "a LIBSVM file", "Save it as npz, for --features."),
]
# What starts the line of a field: <NAME>, %T, :61:, name: or name =, and TI.
FIELD = re.compile(r"[\s-]*+(</?\w+|[%@=:]\w+|[^\W\d][\w.-]*+ *[:=]|[A-Z][A-Z0-9] )")
JUDGED_LINES = 200


def refuse_other_formats(source: Source) -> None:
    """For a file that nothing but the reader of delimited text would take."""
    known = [rest for mark, *rest in BINARY if re.match(mark, source.content[:4096], re.DOTALL)]
    known += [rest for mark, *rest in TEXT if re.match(mark, source.start[:4096], re.IGNORECASE)]
    for name, remedy in known:
        raise InputError(f"{source.path} is {name}. gbflow does not read that. {remedy}")
    is_vouched_for = source.unit != "rows" or {"header", "separator"} & source.options.keys()
    if not is_vouched_for and (fields := _fields_in_turn(source.start)):
        raise InputError(
            f"{source.path} is no table: its records run over several lines, which start with "
            f"{listing(map(repr, fields), 4)}. gbflow does not read that. {EXPORT} "
            "If each line is a row after all, pass --header or --no-header."
        )


def _fields_in_turn(text: str) -> list[str]:
    """The names that start most lines, again and again in one order, where no columns do."""
    lines = [line for line in text.split("\n") if line.strip()][:JUDGED_LINES]
    if any(sum(mark in line for line in lines) > 0.9 * len(lines) for mark in "\t;,|"):
        return []
    starts = [found[1].strip() for found in map(FIELD.match, lines) if found]
    turns = Counter(pairwise(name for name, _ in groupby(starts)))
    # Speakers in a chat start their lines too, but who follows whom cannot be foreseen.
    usual = {name: count for (name, _), count in reversed(turns.most_common()) if count > 1}
    in_order = len(usual) > 2 and sum(usual.values()) > 0.7 * turns.total()
    is_mostly_fields = len(starts) > len(lines) / 2
    return [n for n in dict.fromkeys(starts) if n in usual] if in_order and is_mostly_fields else []
