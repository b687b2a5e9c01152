"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable

MISSING = frozenset(
    ["", "?", "na", "n/a", "n.a.", "nan", "null", "<null>", "<na>", "none", "missing", "unknown"]
) | frozenset(["-", "--", "–", "—", ".", "#n/a", "#div/0!", "#value!", "#null!", "#num!", "#ref!"])

FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
DECORATION = re.compile(r"[\s'’$€£¥%]")
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand, or one point something
GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")


def bare(text: str) -> str | None:
    """The number without currency, spacing or an accountant's brackets; None if it is not one."""
    text = DECORATION.sub("", text.translate(FULL_WIDTH)).replace("−", "-")
    if text[-1:] == "-":
        text = "-" + text[:-1]
    if text[:1] == "(" and text[-1:] == ")":
        text = "-" + text[1:-1]
    fits = PLAIN.fullmatch(text) or any(form.fullmatch(text) for form in GROUPED.values())
    return text if fits else None


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks = set()
    for text in texts:
        number = bare(text)
        if number and not EITHER_WAY.fullmatch(number):
            grouped = [mark for mark, form in GROUPED.items() if form.fullmatch(number)]
            marks.update(grouped or [mark for mark in ".," if mark in number])
    return marks


def is_ambiguous(text: str) -> bool:
    return "," in text and bool(EITHER_WAY.fullmatch(bare(text) or ""))


def parse(text: str, decimal: str = ".") -> float | None:
    """`decimal` settles only what the cell itself leaves open, such as 1,234."""
    number = bare(text)
    if number is None:
        return None
    if not PLAIN.fullmatch(number):
        decimal = "." if GROUPED["."].fullmatch(number) else ","
    if GROUPED[decimal].fullmatch(number):
        number = number.replace("," if decimal == "." else ".", "")
    return float(number.replace(",", "."))
