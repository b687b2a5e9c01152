"""Writing files so that a crash or a full disk never leaves half of one."""

import os
from collections.abc import Mapping
from pathlib import Path

from gbflow.errors import GBFlowError

Content = str | bytes | memoryview


def write(path: Path | str, content: Content) -> None:
    write_all({Path(path): content})


def write_all(files: Mapping[Path, Content]) -> None:
    """Write every file in full under another name; only then move them into place."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.partial") for path in files}
    try:
        for path, content in files.items():
            if path.is_dir():
                raise GBFlowError(f"{path} is a folder. Move it, or write elsewhere.")
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as stream:
                stream.write(content.encode() if isinstance(content, str) else content)
                stream.flush()
                os.fsync(stream.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        for draft in drafts.values():
            if draft.is_file():
                draft.unlink()


def cannot_write(path: Path, error: OSError) -> GBFlowError:
    return GBFlowError(
        f"{path} could not be written: {error.strerror}. "
        "Free some space or choose another folder, and run again."
    )
