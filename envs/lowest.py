"""Print pip's constraints for the oldest releases that pyproject.toml allows a user."""

import re
import tomllib
from pathlib import Path

EXTRAS = ("text", "cells")


def constraints() -> list[str]:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    lists = [project["dependencies"], *(project["optional-dependencies"][e] for e in EXTRAS)]
    bounds = {line: re.match(r"([\w.-]+)(\[.*\])?>=([\d.]+)", line) for ls in lists for line in ls}
    if unbounded := [line for line, bound in bounds.items() if not bound]:
        raise SystemExit(f"Give {', '.join(unbounded)} a lower bound in pyproject.toml.")
    return [f"{bound[1]}=={bound[3]}" for bound in bounds.values()]


if __name__ == "__main__":
    print(*constraints(), sep="\n")
