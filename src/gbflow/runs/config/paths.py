"""The paths in a config: where they start from, and how a stored file names them."""

import os
from collections.abc import Iterator, Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from gbflow.data.readers.cells.tenx_files import tenx_files
from gbflow.data.readers.options import OPTIONS
from gbflow.runs.config.types import DataSpec, Experiment, RunRecord

FILE_KEYS = [key for key, option in OPTIONS.items() if option.type == "file"]
FOLDER_KEYS = ("mirror", "suite_data")
URLS = ("http://", "https://")


def files_of(data: DataSpec) -> list[str]:
    values: dict[str, Any] = dict(data)
    named = [values[key] for key in FILE_KEYS if key in values]
    counts = tenx_files(Path(data["table"])) if "table" in data else None
    return [*map(str, counts), *named[1:]] if counts else named


def brought_by(experiment: Mapping[str, Any]) -> list[str]:
    """The files of answers that an experiment names: one, or a list."""
    files = experiment.get("answers", [])
    return [files] if isinstance(files, str) else list(files)


def places_of_paths(config: Any) -> Iterator[tuple[Any, tuple[str | int, ...]]]:
    """For each path in a checked config, the section that holds it and the keys that lead there."""
    for key in FOLDER_KEYS:
        if config.get(key) and not config[key].startswith(URLS):
            yield config, (key,)
    for name, experiment in config["experiments"].items():
        for key in ("answers", "classes"):
            if isinstance(paths := experiment.get(key), list):
                yield from ((paths, ("experiments", name, key, at)) for at in range(len(paths)))
            elif paths:
                yield experiment, ("experiments", name, key)
        for key in (*FILE_KEYS, "encoder"):
            if key in experiment["data"]:
                yield experiment["data"], ("experiments", name, "data", key)


def is_path(key: str | int, value: str) -> bool:
    """Of those that may be. An encoder is either a folder or a name."""
    return key != "encoder" or Path(value).expanduser().is_dir()


def from_here(path: str, folder: Path) -> str:
    """`path`, which starts from `folder`, as it is reached from the working directory.

    A relative path stays relative: so it matches another rule's output, and survives a move.
    """
    given = Path(path.removeprefix("file://")).expanduser()
    if given.is_absolute():
        return str(given)
    whole = folder.resolve() / given
    short = os.path.relpath(whole)
    # Shortening "link/.." would lead elsewhere.
    return short if Path(short).resolve() == whole.resolve() else os.path.relpath(whole.resolve())


def seen_from(folder: Path, path: str) -> str:
    return os.path.relpath(Path(path).parent.resolve() / Path(path).name, folder.resolve())


def with_relative_paths(data: DataSpec, folder: Path) -> dict[str, Any]:
    """A resolved `data` section, as a config file in `folder` would have it."""
    return {
        key: seen_from(folder, str(value))
        if key in (*FILE_KEYS, "encoder") and is_path(key, str(value))
        else value
        for key, value in data.items()
    }


def labelling_keys(experiment: Experiment, folder: Path) -> dict[str, Any]:
    """Its keys on answers, classes and goals, as a config file in `folder` would have them."""
    keys = {
        "answers": [seen_from(folder, file) for file in brought_by(experiment)],
        "classes": "classes" in experiment and seen_from(folder, experiment["classes"]),
        "rename": experiment.get("rename"),
        "by": experiment.get("by"),
        "promise": experiment.get("promise"),
        "find": str(experiment.get("find", "")),
    }
    return {key: value for key, value in keys.items() if value}


def stored_in(folder: Path, record: RunRecord) -> RunRecord:
    """The record with every path starting from `folder`, where it is to be written."""
    config, moved = deepcopy(record["config"]), {}
    for section, (*_, key) in places_of_paths(config):
        if is_path(key, path := section[key]):
            section[key] = moved[path] = seen_from(folder, path)
    inputs = {
        seen_from(folder, name) if name in moved or os.sep in name else name: checksum
        for name, checksum in record["inputs"].items()
    }
    return {**record, "config": config, "inputs": inputs}
