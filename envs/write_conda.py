"""Write gbflow.yaml from the pins. It must stand alone, as Snakemake copies no file beside it."""

import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ENVS = Path(__file__).parent
EXTRAS = ("text", "cells")
HEAD = """\
# For `--sdm conda`. `make pins` writes this file, from requirements.txt.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
"""


def needed() -> set[str]:
    """The packages that a job may import, and all that those need."""
    project = tomllib.loads((ENVS.parent / "pyproject.toml").read_text())["project"]
    lists = [project["dependencies"], *(project["optional-dependencies"][e] for e in EXTRAS)]
    waiting, seen = [Requirement(line) for lines in lists for line in lines], set()
    while waiting:
        package = waiting.pop()
        for extra in ("", *package.extras):
            if (key := (canonicalize_name(package.name), extra)) not in seen:
                seen.add(key)
                wanted = map(Requirement, metadata.requires(package.name) or ())
                waiting += [
                    r for r in wanted if not r.marker or r.marker.evaluate({"extra": extra})
                ]
    return {name for name, _ in seen}


def environment() -> str:
    names, pins = needed(), (ENVS / "requirements.txt").read_text().split()
    kept = [pin for pin in pins if canonicalize_name(Requirement(pin).name) in names]
    return HEAD + "".join(f"      - {pin}\n" for pin in kept)


if __name__ == "__main__":
    (ENVS / "gbflow.yaml").write_text(environment())
