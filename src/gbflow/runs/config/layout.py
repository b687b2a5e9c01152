"""Where the workflow's own files are: inside an installed package, or in a checkout."""

from pathlib import Path
from typing import Any

import yaml

PACKAGE = Path(__file__).resolve().parents[2]
PIPELINE = PACKAGE / "pipeline" if (PACKAGE / "pipeline").is_dir() else PACKAGE.parents[1]


def own_yaml(name: str) -> Any:
    """One of the workflow's own files, by the fast parser: every run reads them."""
    return yaml.load((PIPELINE / name).read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
