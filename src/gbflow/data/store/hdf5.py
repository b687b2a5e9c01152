"""The workflow's HDF5 files: a tree of arrays and plain values, with a checked identity."""

import io
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

import h5py
import numpy as np

from gbflow.data.store import atomic
from gbflow.errors import InputError

FORMAT_VERSION = 1
PLAIN = {str, int, float, bool, type(None)}
REMEDY = "Delete it and run again; it will be rebuilt."


def save(
    path: Path, kind: str, identity: str, content: Mapping[str, Any], provenance: Mapping[str, Any]
) -> None:
    """`identity` is a digest of everything that the content depends on."""
    atomic.write(path, to_bytes(kind, identity, content, provenance))


def to_bytes(
    kind: str, identity: str, content: Mapping[str, Any], provenance: Mapping[str, Any]
) -> memoryview:
    # Built in memory: HDF5 cannot always close a file cleanly on a full disk.
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", libver=("v110", "v110")) as file:
        file.attrs["format_version"] = FORMAT_VERSION
        labels = {"kind": kind, "identity": identity, "provenance": json.dumps(provenance)}
        for name, text in labels.items():
            file.attrs[name] = np.bytes_(text)
        contents = json.dumps(_put(file, "", dict(content))).encode()
        _put(file, "/contents.json", np.frombuffer(contents, np.uint8))
    return buffer.getbuffer()


def load(
    path: Path, kind: str, identity: str | None = None, remedy: str = REMEDY
) -> dict[str, Any]:
    """The content, provided that the file is whole, ours, and of the expected identity."""
    try:
        with h5py.File(path, "r", locking=False) as file:
            version = int(file.attrs["format_version"])
            if version > FORMAT_VERSION:
                raise InputError(
                    f"{path} has format {version}, from a newer gbflow. Upgrade gbflow to read it."
                )
            if file.attrs["kind"].decode() != kind:
                raise InputError(f"{path} is not a gbflow {kind} file. {remedy}")
            if identity and file.attrs["identity"].decode() != identity:
                raise InputError(
                    f"{path} was made from other data, settings or code. {remedy} "
                    "To rebuild everything, pass --forceall."
                )
            return dict(_get(file, json.loads(_array(file, "contents.json").tobytes())))
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, AttributeError, RuntimeError):
        raise InputError(f"{path} is damaged, or was not written by gbflow. {remedy}") from None


def peek(path: Path, name: str) -> Any:
    """One array, unchecked, or None if it cannot be had. This is good for estimates only."""
    with suppress(OSError, KeyError), h5py.File(path, "r", locking=False) as file:
        return _array(file, name)
    return None


def _put(file: h5py.File, name: str, value: Any) -> dict[str, Any]:
    """Write the arrays in `value`, and return its description."""
    if isinstance(value, dict):
        return {"dict": {k: _put(file, f"{name}/{_safe(k)}", v) for k, v in value.items()}}
    if isinstance(value, list | tuple) and not set(map(type, value)) <= PLAIN:
        return {"list": [_put(file, f"{name}/{index}", v) for index, v in enumerate(value)]}
    if hasattr(value, "indptr"):
        parts = {part: getattr(value, part) for part in ("data", "indices", "indptr")}
        return {"csr": _put(file, name, parts), "shape": [int(side) for side in value.shape]}
    if not isinstance(value, np.ndarray):
        return {"value": value}
    if value.dtype.kind in "OTU":
        return {"text": value.tolist()}
    # A chunk is stored whole, so they are made equally long.
    chunks = (-(-len(value) // (1 + value.size // 2**18)), *value.shape[1:]) if value.size else None
    file.create_dataset(name, data=value, chunks=chunks, fletcher32=bool(value.size))
    return {"array": name}


def _get(file: h5py.File, entry: dict[str, Any]) -> Any:
    if "dict" in entry:
        return {key: _get(file, inner) for key, inner in entry["dict"].items()}
    if "list" in entry:
        return [_get(file, inner) for inner in entry["list"]]
    if "csr" in entry:
        from scipy.sparse import csr_array

        return csr_array(tuple(_get(file, entry["csr"]).values()), shape=entry["shape"])
    if "text" in entry:
        return np.array(entry["text"], dtype=object)
    return _array(file, entry["array"]) if "array" in entry else entry["value"]


def _array(file: h5py.File, name: str) -> Any:
    """Models get passed around, so none may point into other files of its reader's."""
    node = file
    for part in name.strip("/").split("/"):
        if not isinstance(node.get(part, getlink=True), h5py.HardLink):
            raise KeyError(name)
        node = node[part]
    if node.external or node.is_virtual:
        raise KeyError(name)
    return node[()]


def _safe(key: str) -> str:
    return quote(key, safe="").replace(".", "%2E") or "%"
