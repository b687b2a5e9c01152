"""labelled.ris: every record of the user's export, with its decision as a keyword."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gbflow.data.readers.citations import DECISION, citations_in, originals
from gbflow.data.readers.files.source import Source
from gbflow.runs.reports.run import Run

PREDICTED, UNREAD, RANK = "gbflow predicted: ", "gbflow unread", "gbflow rank: "
COPY = "gbflow duplicate"


def ris(run: Run) -> Iterator[bytes]:
    options, data, ranks = run.experiment["data"], run.data, run.pursuit.ranks
    _, citations, _ = citations_in(Source(Path(options["table"]), options))
    firsts = np.arange(len(citations)) if options.get("keep_rows") else originals(citations)
    decision = DECISION.format(column=run.rows.label)
    ours = decision, PREDICTED, UNREAD, RANK, COPY
    for index, citation in enumerate(citations):
        row = run.rows.at_number(firsts[index] + 1)
        assert row is not None
        kept = {
            tag: [t for t in texts if not t.startswith(ours)] for tag, texts in citation.items()
        }
        added = [("KW", COPY)] * bool(firsts[index] != index)
        if data.codes[row] >= 0:
            added.append(("KW", decision + data.classes[data.codes[row]]))
        elif ranks is not None:
            added += [("KW", UNREAD), ("N1", f"{RANK}{ranks[row]}")]
        elif run.result.codes[row] >= 0:
            added.append(("KW", PREDICTED + data.classes[run.result.codes[row]]))
        fields = [
            *((tag, text) for tag, texts in kept.items() for text in texts),
            *added,
            ("ER", ""),
        ]
        lines = (f"{tag}  - {' '.join(text.splitlines())}\r\n" for tag, text in fields)
        yield "".join([*lines, "\r\n"]).encode()
