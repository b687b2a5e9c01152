"""The package as a user gets it: installed outside the checkout, and run in an empty folder."""

import os
import subprocess
import sys

import pytest
from conftest import IRIS, ROOT, read_rows

pytestmark = pytest.mark.install


def run(*command, folder):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["PATH"] = os.defpath  # so that the checkout's environment cannot stand in
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-4000:]
    return done.stdout


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder, folder=folder)
    return folder / "bin"


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_installed_package_runs_the_paper_and_classifies(origin, programs, tmp_path):
    source = f"git+{ROOT.as_uri()}"
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT, folder=tmp_path)
        source = next(tmp_path.glob("*.whl"))
    run(programs / "pip", "uninstall", "-y", "gbflow", folder=tmp_path)
    run(programs / "pip", "install", "-c", ROOT / "envs/requirements.txt", source, folder=tmp_path)
    (package,) = programs.parent.glob("lib/*/site-packages/gbflow")
    installed = set(package.rglob("*"))
    empty = tmp_path / "empty folder"
    empty.mkdir()

    run(programs / "gbflow", "run", "--cores", "2", folder=empty)
    run(programs / "gbflow", "classify", IRIS, "--label", "species", "--out", "out", folder=empty)

    assert len(read_rows(empty / "results/accuracy.csv")) == 72
    assert len(list(empty.glob("results/figures/**/*.pdf"))) == 7
    assert len(read_rows(empty / "out/predictions.csv")) == 150
    assert set(package.rglob("*")) == installed
