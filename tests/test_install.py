"""The package as a user gets it: installed outside the checkout, and run in an empty folder."""

import os
import shutil
import subprocess
import sys

import pytest
from conftest import IRIS, ROOT, read_rows, small_experiment, snakemake, write_config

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


def test_conda_builds_its_environment_and_imports_gbflow_in_it(tmp_path):
    """With a stand-in for conda, which runs the real pip."""
    conda = tmp_path / "conda/bin"
    conda.mkdir(parents=True)
    shutil.copyfile(ROOT / "tests/fake_conda.sh", conda / "conda")
    (conda / "conda").chmod(0o755)
    (conda / "activate").write_text('export CONDA_PREFIX="$1" PATH="$1/bin:$PATH"\n')
    path = f"{conda}{os.pathsep}{os.defpath}"
    environment = os.environ | {"PATH": path, "REAL_PYTHON": sys.executable}
    config = write_config(tmp_path / "c.yaml", small_experiment())

    done = snakemake(tmp_path, "--sdm", "conda", "--configfile", config, env=environment)

    assert "Activating conda environment" in done.stdout
    assert len(read_rows(tmp_path / "results/accuracy.csv")) == 4
    (python,) = tmp_path.glob(".snakemake/conda/*/bin/python")
    program = "import gbflow, numpy; print(gbflow.__file__); print(numpy.__file__)"
    own, library = run(python, "-c", program, folder=tmp_path).splitlines()
    assert own == str(ROOT / "src/gbflow/__init__.py")
    assert library.startswith(str(python.parents[1]))
