#!/usr/bin/env bash
# Snakemake runs this in the new conda environment. It lets that environment import the gbflow
# that runs the workflow. An installed copy could differ from the code that the results name.
set -euo pipefail

python - <<'PYTHON'
import os
import sysconfig
from pathlib import Path

name = "GBFLOW_IMPORT_FROM"
line = f"import os, sys; sys.path.append(os.environ.get({name!r}, {os.environ[name]!a}))\n"
Path(sysconfig.get_path("purelib"), "gbflow.pth").write_text(line)
PYTHON
