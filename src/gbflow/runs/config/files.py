"""What can be told of an input file before it is read: its checksum, and about how large it is."""

import hashlib
import json
import time
from contextlib import suppress
from dataclasses import astuple, dataclass
from functools import cache
from pathlib import Path

from gbflow.data.readers.files.archives import GZIP
from gbflow.data.readers.files.limits import require_within
from gbflow.data.readers.files.raw import PARQUET, require_file
from gbflow.data.store import atomic
from gbflow.errors import GBFlowError, InputError
from gbflow.runs.config.keys import digest

HDF5 = b"\x89HDF"
PACKED = (GZIP, b"PK", PARQUET, HDF5)
PACKING = 4  # about how much smaller than its text a packed table is
BYTES_PER_ROW = 60  # of a narrow table, so that the rows are rather overrated
CLOCK_TICK_NS = 2 * 10**9  # the coarsest among file systems; edits within one look alike

Stamp = tuple[int, ...]


@dataclass(frozen=True)
class InputFile:
    sha256: str
    megabytes: float  # a guess at the unpacked size
    lines: int  # likewise


NOT_YET_MADE = InputFile("", 0, 0)


def stamp(name: str) -> Stamp:
    """Changes with any edit. A program can put a file's date back, but not its ctime."""
    try:
        status = Path(name).stat()
    except OSError:
        return ()
    return status.st_size, status.st_ino, status.st_mtime_ns, status.st_ctime_ns


def inspect(name: str, notes: Path | None = None) -> InputFile:
    """With a folder for `notes`, a file that has not been touched is not read again."""
    path = Path(name)
    if not path.exists():
        return NOT_YET_MADE
    require_file(path)
    with suppress(OSError), path.open("rb") as stream:
        if stream.read(len(HDF5)) != HDF5:  # which is read a matrix at a time
            require_within(path, path.stat().st_size, "bytes")
    state = stamp(name)
    if notes is None or time.time_ns() - state[-1] < CLOCK_TICK_NS:
        return _read(path, state)
    note = notes / f"{digest([path.name, state])}.json"
    with suppress(OSError, ValueError, TypeError):
        return InputFile(*json.loads(note.read_bytes()))
    found = _read(path, state)
    with suppress(GBFlowError):
        atomic.write(note, json.dumps(astuple(found)))
    return found


@cache
def _read(path: Path, _state: Stamp) -> InputFile:
    checksum, lines, size, packed = hashlib.sha256(), 0, 0, False
    try:
        with path.open("rb") as stream:
            while chunk := stream.read(2**22):
                packed = packed or (not size and chunk.startswith(PACKED))
                checksum.update(chunk)
                lines, size = lines + chunk.count(b"\n"), size + len(chunk)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    size *= PACKING if packed else 1
    return InputFile(checksum.hexdigest(), size / 1e6, size // BYTES_PER_ROW if packed else lines)
