"""How the exports of literature databases begin. The workflow asks too, so nothing is imported."""

import re

STARTS = {
    "RIS": re.compile(r"^TY {1,2}- ", re.MULTILINE),
    "PubMed": re.compile(r"^PMID- ", re.MULTILINE),
    "Web of Science": re.compile(r"^PT [A-Z] *$", re.MULTILINE),
}
PREAMBLE = 10  # lines; some databases put their name and the search above the first record


def lines_of(text: str) -> list[str]:
    """Without what a word processor makes of the spaces and the dash after a tag."""
    text = re.sub(r"\r\n?", "\n", text).replace("\ufeff", "").replace("\N{NO-BREAK SPACE}", " ")
    return re.sub(r"(?m)^([A-Z][A-Z0-9 ]{2,3})[\u2010-\u2015]", r"\1-", text).split("\n")


def kind_of(text: str) -> str | None:
    start = "\n".join(lines_of(text)[: PREAMBLE + 2])
    for kind, pattern in STARTS.items():
        # A quotation mark above it would make it a cell of a table.
        if (first := pattern.search(start)) and start[: first.start()].count('"') % 2 == 0:
            return kind
    return None
