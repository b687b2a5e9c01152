"""Writing files so that a crash or a full disk never leaves half of one."""

import errno
import glob
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from gbflow.errors import GBFlowError

# The whole of a file, its pieces, or a function that writes it to the path that it is given.
Content = str | bytes | memoryview | Iterable[bytes] | Callable[[Path], object]
NO_SPACE = "Free some space or choose another folder"
REMEDIES: dict[int | None, str] = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT, errno.EFBIG), NO_SPACE),
    errno.EACCES: "Choose a folder that you may write to, or close the program that has it open",
}


def write(path: Path | str, content: Content) -> None:
    write_all({Path(path): content})


def write_all(files: Mapping[Path, Content]) -> None:
    """Write every file in full under another name; only then move them into place."""
    writer = os.urandom(4).hex()  # two nodes of a cluster can have the same process id
    drafts = {path: path.with_name(f".{path.name}.{writer}.partial") for path in files}
    try:
        for path in files:
            if path.is_dir():
                raise GBFlowError(f"{path} is a folder. Move it, or write elsewhere.")
            with _errors_naming(path):
                path.parent.mkdir(parents=True, exist_ok=True)
        for path, draft in drafts.items():
            with _errors_naming(path):
                fill(draft, files[path])
                with draft.open("r+b") as stream:
                    os.fsync(stream.fileno())
        for path, draft in drafts.items():
            with _errors_naming(path):
                draft.replace(path)
    finally:
        for draft in filter(Path.is_file, drafts.values()):
            draft.unlink()


def discard_drafts(path: Path) -> None:
    """Remove what a killed writer left of this file. Only for the file's one writer to call."""
    for draft in path.parent.glob(f".{glob.escape(path.name)}.*.partial"):
        draft.unlink(missing_ok=True)


def cannot_write(path: Path, error: OSError) -> GBFlowError:
    remedy = REMEDIES.get(error.errno, "Choose another folder")
    return GBFlowError(
        f"{path} could not be written: {error.strerror or error}. {remedy}, and run again."
    )


def fill(draft: Path, content: Content) -> None:
    if callable(content):
        content(draft)
        return
    content = content.encode() if isinstance(content, str) else content
    with draft.open("wb") as stream:
        stream.writelines([content] if isinstance(content, bytes | memoryview) else content)


@contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise cannot_write(path, error) from None
