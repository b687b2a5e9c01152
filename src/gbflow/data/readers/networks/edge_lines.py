"""The lines of an edge list, less its comments and networkx's dictionaries."""

import re
from collections.abc import Callable

COMMENT = re.compile(rb"[ \t]*[#%][^\r\n]*")
REMARK = re.compile(rb"[ \t]+# [^\r\n\"]*(?=[\r\n]|\Z)")
DICTIONARY = re.compile(rb"\{(?:['\"][^\r\n]*)?\}\"?(?=[ \t]*(?:[\r\n]|\Z))")
WEIGHT = re.compile(rb"""['"]weight['"]+: (?:np\.\w+\()?['"]?([^,'")}]+)""")
NAMES = re.compile(r"[\t,;|]")


def without_comments(text: bytes, starts_id: Callable[[str], bool]) -> tuple[bytes, list[str]]:
    """The text with its comments blanked, and the words of the last one above the edges.

    `starts_id` says whether an id starts with # or %, as a hashtag does.
    """
    if b"{" in text:
        text = DICTIONARY.sub(_weight, text)
    if b"#" not in text and b"%" not in text:
        return text, []
    words: list[str] = []
    lines, at_top = text.splitlines(), True
    in_ids = {mark: starts_id(mark) for mark in "#%"}
    for number, line in enumerate(lines):
        if not COMMENT.match(line):
            at_top = at_top and not line.strip()
            continue
        comment = line.decode().strip()
        if in_ids[comment[0]] and comment[1:2].strip("#% \t"):
            at_top = False
            continue
        if at_top:
            comment = comment.lstrip("#% \t")
            words = (
                [w.strip() for w in NAMES.split(comment)]
                if NAMES.search(comment)
                else comment.split()
            )
        lines[number] = b""
    text = b"\n".join(lines) + b"\n"
    return REMARK.sub(b"", text) if b"# " in text else text, words


def _weight(dictionary: re.Match[bytes]) -> bytes:
    weight = WEIGHT.search(dictionary[0])
    return (weight[1] if weight else b"1") + b'"' * dictionary[0].endswith(b'"')
