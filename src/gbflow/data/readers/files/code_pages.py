"""Guessing a code page. Nothing in a file marks it, so the guess is shown with examples."""

import codecs
import re
from itertools import islice
from pathlib import Path

from gbflow.errors import warn

WESTERN = "cp1252"
# What Windows writes for the detector's names.
SUPERSETS = {
    "Shift_JIS": "cp932",
    "GBK": "gb18030",
    "Big5": "cp950",
    "EUC-KR": "cp949",
    "windows-874": "cp874",
}
# Lone signs and punctuation of cp1252. They are in no language, and would mislead the detector.
SIGNS = re.compile(
    rb"(?<![\x80-\xff])([\x80\x85\x91-\x97\xa0\xab\xb0\xb5\xbb]|\xa3(?![a-z]))(?![\x80-\xff])"
)
# A few words fit several Latin pages. If they are spelt as in one Western language, that wins.
OTHER_LATIN = {"cp1250", "cp1254", "cp1257", "cp1258", "iso8859-2", "iso8859-4", "iso8859-13"}
ALPHABETS = ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúñü¿¡ºª", "áâãàçéêíóôõúºª", "àèéìòù", "åäöæøé")
JUDGED_LINES = 1_000


def guess_code_page(path: Path, content: bytes) -> str:
    from chardetng_py import detect

    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, JUDGED_LINES)) + b"\n"
    telling = SIGNS.sub(b" ", sample)
    guess = detect(telling)
    encoding = codecs.lookup(SUPERSETS.get(guess, guess)).name
    accents = {sign for sign in set(telling.decode(WESTERN, "replace").lower()) if sign > "\x7f"}
    if encoding in OTHER_LATIN and any(accents <= set(letters) for letters in ALPHABETS):
        encoding = WESTERN
    if encoding == WESTERN and "\ufffd" in content.decode(WESTERN, "replace"):
        encoding = "latin-1"  # which has a character for each byte
    warn(
        f"{path.name} is not UTF-8 and was read as {encoding}, giving "
        f"{_examples(sample.decode(encoding, 'replace'))}. "
        "If that looks wrong, name the encoding with --encoding."
    )
    return encoding


def _examples(text: str) -> str:
    """The first words that depend on the guess."""
    words = dict.fromkeys(re.findall(r'[^\s,;|"]+', text, re.ASCII))
    doubtful = (re.search(r".{0,15}[^\0-\x7f].{0,15}", word) for word in words)
    return ", ".join(repr(found[0]) for found in islice(filter(None, doubtful), 4))
