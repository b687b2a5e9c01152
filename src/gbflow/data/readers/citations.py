"""Exports of literature databases: RIS, PubMed's nbib, and the plain text of Web of Science."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pyarrow as pa

from gbflow.arrays import Array
from gbflow.data.columns.table import Layout, Table
from gbflow.data.readers.citation_marks import STARTS, kind_of, lines_of
from gbflow.data.readers.files.source import Source
from gbflow.errors import InputError, listing, warn

Citation = dict[str, list[str]]  # by the tags of RIS

FORMAT = "citations"
DECISION = "gbflow {column}: "  # begins the keyword that holds a record's label
COLUMNS = {
    "title": ("TI", "T1", "CT", "BT"),
    "abstract": ("AB", "N2"),
    "keywords": ("KW",),
    "authors": ("AU", "A1"),
    "year": ("PY", "Y1", "DA"),
    "journal": ("JF", "T2", "JO", "JA"),
    "doi": ("DO",),
}
SHOWN_ONLY = ("authors", "year", "journal", "doi")
TAGGED = {
    "RIS": r"([A-Z][A-Z0-9]) {1,2}-(?: |$)",
    "PubMed": r"(?=.{4}-)([A-Z]{2,4}) *-(?: |$)",
    "Web of Science": r"([A-Z][A-Z0-9])(?: |$)",
}
AS_RIS = {
    "PubMed": "TI:TI BTI:BT AB:AB OT:KW MH:KW FAU:AU DP:PY JT:T2 VI:VL IP:IS PG:SP PMID:AN IS:SN",
    "Web of Science": "TI:TI AB:AB DE:KW ID:KW AU:AU PY:PY SO:T2 VL:VL IS:IS BP:SP EP:EP DI:DO "
    "UT:AN SN:SN",
}
YEAR, DOI = re.compile(r"\d{4}"), re.compile(r"10\.\d+/\S+")


def recognises(source: Source) -> bool:
    return kind_of(source.start) is not None


def read(source: Source) -> Table:
    kind, citations, lines = citations_in(source)
    label = str(source.options.get("label", "label"))
    cells = [_cells(citation, label) for citation in citations]
    firsts = np.arange(len(cells)) if source.options.get("keep_rows") else originals(citations)
    copies = np.flatnonzero(firsts != np.arange(len(cells))).tolist()
    for copy in copies:
        first, other = cells[firsts[copy]], cells[copy]
        if label not in COLUMNS and len({first[label], other[label]} - {""}) > 1:
            raise InputError(
                f"{source.path}, line {lines[copy]} repeats the record at line "
                f"{lines[firsts[copy]]} with another decision. Delete one, or pass --keep-rows."
            )
        first |= {name: cell for name, cell in other.items() if not first[name]}
    if copies:
        pairs = listing(f"line {lines[copy]} repeats line {lines[firsts[copy]]}" for copy in copies)
        warn(
            f"{source.path.name} has duplicate records ({len(copies):,}): {pairs}. Each is read "
            "once, and its copies get the same decision. --keep-rows keeps them apart."
        )
    kept = np.unique(firsts)
    columns = [pa.array([cells[row][name] for row in kept], pa.string()) for name in cells[0]]
    table = Table(str(source.path), list(cells[0]), columns, np.array(lines)[kept], kept + 1)
    notes = [f"{source.path.name} was read as {len(cells):,} records in the {kind} format."]
    empty = (name for name in COLUMNS if not any(row[name] for row in cells))
    return replace(table, layout=Layout(FORMAT), notes=notes, withheld=(*SHOWN_ONLY, *empty))


def citations_in(source: Source) -> tuple[str, list[Citation], list[int]]:
    """The kind of export, its records, and the line at which each starts."""
    kind, lines = kind_of(source.start) or "RIS", lines_of(source.text.decode())
    starts = {
        name: [n for n, line in enumerate(lines) if STARTS[name].match(line)] for name in STARTS
    }
    for other in (name for name in STARTS if name != kind and starts[name]):
        raise InputError(
            f"{source.path}, line {starts[other][0] + 1}: a record in the {other} format, among "
            f"those in the {kind} format. Export them all as RIS, as a reference manager can."
        )
    bounds = zip(starts[kind], [*starts[kind][1:], len(lines)], strict=True)
    citations = [_parsed(source, kind, lines[start:stop], start + 1) for start, stop in bounds]
    if not citations:
        raise InputError(f"{source.path} has no record that starts a line. Export it again.")
    return kind, citations, [start + 1 for start in starts[kind]]


def originals(citations: list[Citation]) -> Array:
    """For each record, the first that is the same work. In doubt they stay apart, and are read."""
    firsts, seen = (
        np.arange(len(citations)),
        defaultdict[str, list[tuple[int, str, set[str]]]](list),
    )
    for index, citation in enumerate(citations):
        cells = _cells(citation, "")
        title, abstract, doi = _bare(cells["title"]), _bare(cells["abstract"]), cells["doi"].lower()
        author = _bare(re.split("[,;]", cells["authors"])[0])
        signs = {doi, abstract, author and cells["year"] and author + cells["year"]} - {""}
        for first, its_doi, its_signs in seen[title] if title else ():
            if signs & its_signs and len({doi, its_doi} - {""}) < 2:
                firsts[index] = first
                seen[title].remove((first, its_doi, its_signs))
                doi, signs = doi or its_doi, signs | its_signs
                break
        seen[title].append((int(firsts[index]), doi, signs))
    return firsts


def _parsed(source: Source, kind: str, lines: list[str], number: int) -> Citation:
    """rispy would drop a record without its end in silence, and so gets them one at a time."""
    import rispy

    fields: list[list[str]] = []
    for line in filter(str.strip, lines):
        if tag := re.match(TAGGED[kind], line):
            fields.append([tag[1], line[tag.end() :].strip()])
        elif fields[-1][0] in ("AU", "KW") and kind != "PubMed":  # one a line
            fields.append([fields[-1][0], line.strip()])
        else:
            fields[-1][1] = f"{fields[-1][1]} {line.strip()}".strip()
    tags = [tag for tag, _ in fields]
    end = tags.index("ER") if "ER" in tags else len(tags)
    is_cut = tags.count("TI") > 1 if kind == "PubMed" else end == len(tags)
    if is_cut or {"TI", "T1", "AB"} & set(tags[end:]):
        raise InputError(
            f"{source.path}, line {number}: this record has no end (ER), or the next has no start, "
            "as if the file were cut off. Export it again, or mend that record."
        )
    fields = fields[:end]
    if kind in AS_RIS:
        names = dict(pair.split(":") for pair in AS_RIS[kind].split())
        dois = [["DO", text.split()[0]] for _, text in fields if text.endswith(" [doi]")]
        fields = [
            ["TY", "JOUR"],
            *([names[t], text] for t, text in fields if t in names),
            *dois[:1],
        ]
    (record,) = rispy.loads(
        "\n".join(f"{tag}  - {text}" for tag, text in [*fields, ["ER", ""]]),
        mapping={tag: tag for tag, _ in fields},
        list_tags=[tag for tag, _ in fields[1:]],
        delimiter_tags_mapping={},
    )
    return {**record, "TY": [fields[0][1]]}


def _cells(citation: Citation, label: str) -> dict[str, str]:
    keywords, mark = citation.get("KW", []), DECISION.format(column=label)
    # Our own keywords would give the answer away.
    citation = citation | {"KW": [word for word in keywords if not word.startswith("gbflow ")]}
    cells = {}
    for name, tags in COLUMNS.items():
        values = next((citation[tag] for tag in tags if any(citation.get(tag, ()))), [])
        cells[name] = (" " if name in ("title", "abstract") else "; ").join(values)
    for name, pattern in (("year", YEAR), ("doi", DOI)):
        cells[name] = found[0] if (found := pattern.search(cells[name])) else ""
    decisions = [word.removeprefix(mark) for word in keywords if word.startswith(mark)]
    return cells if label in cells else cells | {label: decisions[-1] if decisions else ""}


def _bare(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))
