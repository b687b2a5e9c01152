"""Compressed files and archives, measured before they are unpacked."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

from gbflow.data.readers.files.limits import require_within
from gbflow.errors import InputError, listing

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    GZIP: gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
DAMAGE = (
    *(OSError, EOFError, ValueError, NotImplementedError, OverflowError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
)
# A zip file with one of these is a document or a matrix, and not an archive.
DOCUMENT = re.compile(r"\[Content_Types\]\.xml|mimetype|xl/.*|Index/.*\.iwa|.*\.npy|.*data\.pkl")
PACKAGING = re.compile(r"\..*|readme.*|licen[cs]e.*", re.IGNORECASE)
DEEPEST = 3  # as in a zip file of a tar file of gzipped text
CHUNK = 2**22


def unpacked(path: Path, content: bytes) -> bytes:
    """The one file inside, however it was packed; `content` itself if it was not."""
    for _ in range(DEEPEST):
        with whole(path):
            inner = _inside(path, content)
        if inner is None:
            break
        content = inner
    return content


def zip_members(content: bytes) -> list[str]:
    """The names in a zip file; none for anything else."""
    return zipfile.ZipFile(io.BytesIO(content)).namelist() if content.startswith(ZIP) else []


@contextmanager
def whole(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except DAMAGE:
        raise InputError(f"{path} is cut short or damaged. Save or copy it again.") from None
    except RuntimeError:  # how zipfile asks for a password
        raise InputError(f"{path} is locked with a password. Unzip it first.") from None


def _inside(path: Path, content: bytes) -> bytes | None:
    for signature, opener in COMPRESSIONS.items():
        if re.match(signature, content):
            return _read_within_limit(path, opener(io.BytesIO(content)))
    if content.startswith(ZIP):
        archive = zipfile.ZipFile(io.BytesIO(content))
        require_within(path, sum(member.file_size for member in archive.infolist()), "bytes")
        if any(map(DOCUMENT.fullmatch, archive.namelist())):
            return None
        names = [name for name in archive.namelist() if not name.endswith("/")]
        return _read_within_limit(path, archive.open(_only(path, names)))
    if content[257:263] in (b"ustar\0", b"ustar "):
        with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as tape:
            files = {member.name: member for member in tape if member.isfile()}
            return _read_within_limit(path, tape.extractfile(files[_only(path, list(files))]))
    return None


def _only(path: Path, names: list[str]) -> str:
    data = [name for name in names if not PACKAGING.fullmatch(PurePosixPath(name).name)]
    if len(data) != 1:
        found = f"the files {listing(data, 5)}" if data else "no data file"
        raise InputError(f"{path} is an archive with {found}. Unpack it, and name one file.")
    return data[0]


def _read_within_limit(path: Path, stream: Any) -> bytes:
    """Counted before it is kept, so that a file past the limit takes no memory."""
    with stream:
        size = 0
        while chunk := stream.read(CHUNK):
            size += len(chunk)
            require_within(path, size, "bytes")
        stream.seek(0)
        content = io.BytesIO()
        shutil.copyfileobj(stream, content, CHUNK)
        return content.getvalue()
