"""Vectors that were computed before, by text and model.

Each file is written once and never changed, so that jobs can share a folder without a lock.
"""

import hashlib
import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import numpy as np

from gbflow.arrays import Array
from gbflow.data.store import atomic
from gbflow.errors import GBFlowError, warn

_chosen: ContextVar[tuple[Path, ...]] = ContextVar("folders", default=())


@contextmanager
def kept_in(*folders: str) -> Iterator[None]:
    """In place of the user's own cache. New vectors go to the first folder."""
    token = _chosen.set(tuple(map(Path, folders)))
    try:
        yield
    finally:
        _chosen.reset(token)


def keys_of(texts: Iterable[str]) -> Array:
    hashes = (hashlib.blake2b(text.encode(), digest_size=8).digest() for text in texts)
    return np.frombuffer(b"".join(hashes), "<u8")


def recalled(model: str, keys: Array) -> Iterator[tuple[int, Array]]:
    """The vectors that are known of these keys, each after its key."""
    for path in (path for folder in _folders() for path in sorted(folder.glob(f"{model}/*.npz"))):
        with suppress(Exception), np.load(path) as stored:  # a damaged file is computed anew
            if (wanted := np.isin(own := stored["keys"], keys)).any():
                yield from zip(own[wanted].tolist(), stored["vectors"][wanted], strict=True)


def keep(model: str, keys: Array, vectors: Array) -> bool:
    """Whether they could be written."""
    np.savez(content := io.BytesIO(), keys=keys, vectors=vectors)
    name, folder = hashlib.sha256(keys.tobytes()).hexdigest()[:32], _folders()[0]
    try:
        atomic.write(folder / model / f"{name}.npz", content.getvalue())
    except GBFlowError:
        warn(
            "The encoder's cache cannot be written, so the texts are encoded anew each time. "
            "Free some space, or name another folder in GBFLOW_CACHE."
        )
        return False
    return True


def _folders() -> tuple[Path, ...]:
    usual = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "gbflow")
    return _chosen.get() or (Path(os.environ.get("GBFLOW_CACHE") or usual).expanduser(),)
