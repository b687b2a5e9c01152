"""python -m benchmarks [NAME ...]. Exits with 1 if a target is missed."""

import os
import platform
import sys
from importlib import import_module

from benchmarks.measure import MISSED

NAMES = (
    "workflow",
    "digits",
    "columns",
    "default_model",
    "million",
    "commands",
    "shifted_images",
    "new_rows",
    "kinds",
    "reading",
    "parts",
    "labelling",
    "long_sitting",
    "guarantee",
    "gaps",
    "several",
    "rules",
    "goals",
    "encoder",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"Unknown benchmark {unknown.pop()!r}. Choose from: {', '.join(NAMES)}.")
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or NAMES[: NAMES.index("gaps")]:
    print(f"\n{name}")
    import_module(f"benchmarks.{name}").main()
sys.exit(f"\nMissed: {'; '.join(MISSED)}" if MISSED else 0)
