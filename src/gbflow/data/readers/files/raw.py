"""A file's bytes and its text, whatever compression and encoding it was saved with."""

import codecs
from pathlib import Path

from gbflow.data.readers.files.archives import CHUNK, unpacked
from gbflow.data.readers.files.code_pages import guess_code_page
from gbflow.data.readers.files.limits import require_within
from gbflow.errors import InputError, suggest

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
PARQUET = b"PAR1"


def require_file(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    if not path.exists():
        siblings = [entry.name for entry in path.parent.glob("*") if entry.suffix == path.suffix]
        hint = suggest(path.name, siblings) if siblings else "Check the path."
        raise InputError(f"{path}: there is no such file. {hint}")


def read_bytes(path: Path) -> bytes:
    require_file(path)
    require_within(path, path.stat().st_size, "bytes")
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    content = unpacked(path, content)
    if not content or content.isspace():
        raise InputError(f"{path} is empty. Save the data to it again.")
    return content


def as_utf8(path: Path, content: bytes, encoding: str | None = None) -> bytes:
    """The text re-encoded, without a byte-order mark or an end-of-file character."""
    encoding = encoding or detect_encoding(path, content)
    if encoding == "utf-8" and b"\0" not in content and _is_utf8(content):  # needs no copy
        return content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Try utf-8, cp1252 or utf-16.") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{path}, line {line}: this is not {encoding} text. "
            "Correct the line, or name the right encoding with --encoding."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise _not_text(path, text.count("\n", 0, text.index("\0")) + 1)
    return text.encode(errors="replace")


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark or the zeros of UTF-16 give away."""
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < len(start) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def detect_encoding(path: Path, content: bytes) -> str:
    if marked := marked_encoding(content):
        return marked
    if b"\0" in content[:4096].rstrip(b"\0"):
        raise _not_text(path, content.count(b"\n", 0, content.index(0)) + 1)
    if content.isascii():
        start = content[:CHUNK]  # one byte is found in it many times as fast as three
        return "iso2022_jp" if b"\x1b" in start and b"\x1b$B" in start else "utf-8"
    if not _is_utf8(content):
        # UTF-8 with a stray byte is refused, naming the line, rather than read as gibberish.
        text = content.decode("utf-8", "replace")
        damaged = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", "ignore")) - damaged < 3 * damaged:
            return guess_code_page(path, content)
    return "utf-8"


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), CHUNK):
            decoder.decode(content[start : start + CHUNK], final=start + CHUNK >= len(content))
    except UnicodeDecodeError:
        return False
    return True


def _not_text(path: Path, line: int) -> InputError:
    return InputError(
        f"{path} is not text, nor a format that gbflow knows: line {line} has a zero byte (NUL). "
        "Save it as CSV, without such bytes."
    )
