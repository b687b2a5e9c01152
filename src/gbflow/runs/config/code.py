"""Which source files and libraries a job depends on. Snakemake sees neither.

They are found by following the imports of the job's script, so no list can fall out of date.
The imports are read as text, because parsing every module would slow each run by half a second.
"""

import hashlib
import platform
import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from itertools import accumulate
from pathlib import Path

from gbflow import __version__
from gbflow.runs.config.keys import digest
from gbflow.runs.config.layout import PACKAGE, PIPELINE

FROM = re.compile(r"^ *from ([\w.]+) import (\([^)]*|.*)", re.MULTILINE)
PLAIN = re.compile(r"^ *import ([\w.]+)", re.MULTILINE)
# A table names a module in text, and a library may be loaded, or chosen for pandas, by its name.
NAMED = re.compile(r'"(gbflow\.[\w.]+)|(?:import_module\(|find_spec\(|engine=)"([\w.]+)"')
DISTRIBUTIONS = {
    "calamine": "python-calamine",
    "faiss": "faiss-cpu",
    "sklearn": "scikit-learn",
    "yaml": "pyyaml",
}


@dataclass(frozen=True)
class Code:
    digest: str  # of the files and the versions
    versions: dict[str, str]


@cache
def code_of(script: str) -> Code:
    """What `scripts/<script>.py` runs."""
    return _code(reached_from(PIPELINE / "scripts" / f"{script}.py"))


@cache
def all_code() -> Code:
    return _code([*_files_under(PACKAGE), *(PIPELINE / "scripts").glob("*.py")], "snakemake")


def reached_from(script: Path) -> set[Path]:
    reached, waiting = {script}, [script]
    while waiting:
        found = _own_imports(waiting.pop()) - reached
        reached |= found
        waiting += found
    return reached


def libraries_of(files: Iterable[Path]) -> set[str]:
    names = {name.partition(".")[0] for file in files for name in _imports(file)}
    names -= {"gbflow", *sys.stdlib_module_names}
    return {DISTRIBUTIONS.get(name, name.replace("_", "-")) for name in names}


def _code(files: Iterable[Path], *also: str) -> Code:
    versions = {"gbflow": __version__, "python": platform.python_version()}
    for library in sorted({*libraries_of(files), *also}):
        if version := _version(library):
            versions[library] = version
    return Code(digest([versions, sorted(map(_checksum, files))]), versions)


@cache
def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


@cache
def _checksum(file: Path) -> str:
    return file.name + hashlib.sha256(file.read_bytes()).hexdigest()


@cache
def _imports(file: Path) -> set[str]:
    """Dotted names, of which some are modules and some are names within modules."""
    if file.suffix != ".py" or file == PACKAGE / "__init__.py":  # that one imports on demand
        return set()
    text = file.read_text(encoding="utf-8")
    names = {*PLAIN.findall(text), *map("".join, NAMED.findall(text))}
    for module, listed in FROM.findall(text):
        names |= {f"{module}.{name}" for name in re.findall(r"\w+", listed)}
    return names


@cache
def _own_imports(file: Path) -> set[Path]:
    found = {path for name in _imports(file) for path in _modules_on_the_way(name)}
    if file.suffix == ".py" and file.parent not in (PACKAGE, PIPELINE / "scripts"):
        # A module may read the data beside it, or load any of its neighbours by name.
        by_name = "import_module(" in file.read_text(encoding="utf-8")
        found |= set(_files_under(file.parent) if by_name else _data_in(file.parent))
    return found


@cache
def _data_in(package: Path) -> list[Path]:
    """Its files that are no modules, without those of the packages inside it."""
    inner = {path.parent for path in package.glob("*/__init__.py")}
    return [p for p in _files_under(package) if p.suffix != ".py" and inner.isdisjoint(p.parents)]


def _modules_on_the_way(name: str) -> list[Path]:
    """The files that importing a dotted name runs. With a dot at its end, all of a package's."""
    modules = _modules()
    if name.endswith(".") and name[:-1] in modules:
        return _files_under(modules[name[:-1]].parent)
    starts = accumulate(name.split("."), "{}.{}".format)
    return [modules[start] for start in starts if start in modules]


@cache
def _modules() -> dict[str, Path]:
    depth = len(PACKAGE.parts) - 1
    return {
        ".".join([*path.parts[depth:-1], path.stem]).removesuffix(".__init__"): path
        for path in _files_under(PACKAGE)
        if path.suffix == ".py"
    }


@cache
def _files_under(folder: Path) -> list[Path]:
    return list(_walk(folder))


def _walk(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.name not in ("__pycache__", "pipeline") and not path.name.startswith("."):
            yield from _walk(path) if path.is_dir() else [path]
