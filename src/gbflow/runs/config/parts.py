"""A table given as a folder or a pattern: which files are its parts."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from gbflow.data.readers.cells.tenx_files import tenx_files
from gbflow.runs.config.keys import digest

TABLE_ENDING = re.compile(r"\.(csv|tsv|parquet|pq)(\.gz)?$", re.IGNORECASE)
GLOB = re.compile(r"[*?[]")
LONGEST_NAME = 120


@dataclass(frozen=True)
class Parts:
    paths: dict[str, str]  # in order, by a name that is safe in a file name and in a rule
    left_out: list[str]  # the folder's other files


def is_in_parts(table: str) -> bool:
    """A name without an ending, which another rule has yet to make, is taken for a folder."""
    path = Path(table)
    if path.exists():
        return path.is_dir() and not tenx_files(path)
    return bool(GLOB.search(table)) or not path.suffix


def folder_of(table: str) -> Path:
    """The folder itself, or the one that a pattern starts from."""
    path = Path(table)
    if not _is_pattern(path):
        return path
    return Path(*takewhile(lambda name: not GLOB.search(name), path.parts))


def find_parts(table: str, results: Path) -> Parts:
    folder, is_pattern = folder_of(table), _is_pattern(Path(table))
    pattern = str(Path(table).relative_to(folder)) if is_pattern else "**/*"
    own = results.resolve()
    holds_results = own.is_relative_to(folder.resolve())
    found = sorted(
        (
            path.relative_to(folder)
            for path in folder.glob(pattern)
            if not path.is_dir()
            and not (holds_results and path.parent.resolve().is_relative_to(own))
        ),
        key=_natural,
    )
    # Spark and Dask keep their bookkeeping in files that start so.
    shown = [path for path in found if not any(name[0] in "._" for name in path.parts)]
    tables = [path for path in shown if is_pattern or TABLE_ENDING.search(path.name)]
    return Parts(
        {name: str(folder / path) for name, path in zip(_names(tables), tables, strict=True)},
        [] if is_pattern else [str(path) for path in shown if not TABLE_ENDING.search(path.name)],
    )


def _is_pattern(path: Path) -> bool:
    return bool(GLOB.search(str(path))) and not path.exists()


def _natural(path: Path) -> tuple[str, str]:
    """So that part-2 comes before part-10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), str(path)), str(path)


def _names(paths: list[Path]) -> list[str]:
    names = [re.sub(r"[^\w.-]", "_", TABLE_ENDING.sub("", str(p)))[-LONGEST_NAME:] for p in paths]
    counts = Counter(name.casefold() for name in names)
    return [
        name if counts[name.casefold()] == 1 else f"{name}-{digest(str(path))}"
        for name, path in zip(names, paths, strict=True)
    ]
