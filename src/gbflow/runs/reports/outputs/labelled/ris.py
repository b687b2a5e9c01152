"""labelled.ris: every record of the user's export, with its decision as a keyword."""

from collections.abc import Iterable, Iterator

import numpy as np

from gbflow.data.columns.table import Table
from gbflow.data.readers.citations import DECISION, citations_in, originals
from gbflow.data.readers.files.source import Source
from gbflow.runs.reports.outputs.labelled.pieces import LABEL, RANK, STATUS, Piece, joined

PREDICTED, UNREAD, RANKED = "gbflow predicted: ", "gbflow unread", "gbflow rank: "
COPY = "gbflow duplicate"


def ris(source: Source, table: Table, pieces: Iterable[Piece]) -> Iterator[bytes]:
    _, citations, _ = citations_in(source)
    firsts = np.arange(len(citations)) if source.options.get("keep_rows") else originals(citations)
    records, columns = joined(pieces)
    label = source.options.get("label")  # new rows have none, and keep their decisions
    decision = DECISION.format(column=table.names[table.find(label, "label")] if label else "")
    ours = decision, PREDICTED, UNREAD, RANKED, COPY
    for index, row in enumerate(np.searchsorted(records, firsts + 1).tolist()):
        added = [("KW", COPY)] * bool(firsts[index] != index)
        if columns[STATUS][row] == "given":
            added.append(("KW", decision + columns[LABEL][row]))
        elif RANK in columns:
            added += [("KW", UNREAD), ("N1", f"{RANKED}{columns[RANK][row] or 0}")]
        elif columns[LABEL][row]:
            added.append(("KW", PREDICTED + columns[LABEL][row]))
        fields = ((tag, text) for tag, texts in citations[index].items() for text in texts)
        kept = (field for field in fields if not field[1].startswith(ours))
        lines = (f"{tag}  - {' '.join(text.splitlines())}\r\n" for tag, text in (*kept, *added))
        yield "".join([*lines, "ER  - \r\n\r\n"]).encode()
