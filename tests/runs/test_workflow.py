import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from conftest import (
    IRIS,
    ROOT,
    STARTUP,
    importing_from,
    read_rows,
    small_experiment,
    snakemake,
    write_config,
)

from gbflow.cli.main import main
from gbflow.runs.config.resolving import resolve
from gbflow.runs.config.run import Plan
from gbflow.runs.datasets import loading
from gbflow.runs.steps.preparation import prepare
from gbflow.runs.steps.trials import draw, trials


def planned(folder, *arguments, **options):
    text = snakemake(folder, "--dry-run", *arguments, **options).stdout
    return set(re.findall(r"^ *(?:local)?rule (\w+):", text, re.MULTILINE)) - {"all", "record"}


def test_the_default_run_gives_the_whole_paper_offline(tmp_path):
    guard = "import socket, sys\nsocket.socket.connect = lambda *_: sys.exit('network used')\n"
    (tmp_path / "sitecustomize.py").write_text((STARTUP / "sitecustomize.py").read_text() + guard)
    snakemake(tmp_path, env=importing_from(tmp_path))
    results = tmp_path / "results"
    rows = read_rows(results / "accuracy.csv")
    assert list(rows[0]) == ["experiment", "method", "labels", "trials", "mean", "sd", "paper"]
    assert len(rows) == 72
    assert len(read_rows(results / "trials.csv")) == 7200
    assert all(abs(float(row["mean"]) - float(row["paper"])) < 0.1 for row in rows)
    for pattern, count in {
        "figures/**/*.png": 7,
        "figures/**/*.pdf": 7,
        "tables/*.md": 4,
        "tables/*.tex": 4,
    }.items():
        assert len(list(results.glob(pattern))) == count
    page = (results / "report.html").read_text()
    assert page.count("data:image/png") == 7
    assert "<b>offline</b>" in page
    assert "gives no threshold" in page
    assert not re.search(r'(src|href)="https?:', page)
    assert not planned(tmp_path)
    snakemake(tmp_path, "--report", "all.html")
    assert "learning_curves.png" in (tmp_path / "all.html").read_text()


def test_the_authors_data_gives_the_independently_computed_tables(reference, tmp_path):
    snakemake(
        tmp_path, "--config", "source=original", f"mirror={reference}/data/gbflearn", "trials=1000"
    )
    page = (tmp_path / "results/report.html").read_text()
    assert re.findall(r"and ([\d,]+) edges", page) == ["10,750", "8,103", "232,903", "61,425"]
    assert "<b>original</b>" in page
    cells = {tuple(row.values())[:3]: row for row in read_rows(tmp_path / "results/accuracy.csv")}
    checks = read_rows(reference / "paper-tables.csv")
    assert len(cells) == len(checks) == 72
    for check in checks:
        cell = cells[tuple(check.values())[:3]]
        allowed = 4 * float(check["check_sd"]) / 1000**0.5 + 0.001
        assert abs(float(cell["mean"]) - float(check["check_mean"])) <= allowed, cell
        assert float(cell["paper"]) == float(check["paper"])


@pytest.mark.parametrize("name", ["two_moons", "slashed_o", "wbc", "ionosphere"])
def test_the_sparse_path_gives_the_same_paper_tables(name):
    tables = []
    for solver in ("dense", "sparse"):
        config = resolve({"trials": 10})
        config["experiments"][name]["graph"]["solver"] = solver
        plan = Plan(config)[name]
        data = loading.dataset(plan.dataset["settings"])
        graph, priors, kernels = prepare(plan, data)
        assert bool(kernels) == (solver == "dense")
        tables.append(trials(plan.shards[0]["settings"], data, graph, priors, kernels).accuracy)
    for method in tables[0]:
        assert np.array_equal(tables[0][method], tables[1][method]), method


def test_draws_skip_unknown_labels_and_follow_the_suites_recipe():
    codes = np.arange(40) % 3 - 1
    assert (codes[draw(codes, 20, 0, 5, per_class=False)] >= 0).all()
    random = np.random.default_rng([4, 7])
    expected = [random.choice(np.flatnonzero(codes == code), 4, replace=False) for code in (0, 1)]
    assert np.array_equal(draw(codes, 4, 7, 0, per_class=True), np.concatenate(expected))


def test_a_change_reruns_only_what_it_affects(resumed):
    def after(**changes):
        config = write_config(resumed / "c.yaml", small_experiment(**changes))
        return planned(resumed, "--configfile", config)

    late = {"trials", "tables", "learning_curves", "run_report"}
    assert after(gamma=0.1) == late
    assert after(kernel={"type": "diffusion", "t": 9}) == late | {"kernels"}
    assert after(graph={"k": 9}) == late | {"kernels", "priors", "spectrum", "graph"}


def test_a_change_to_the_library_reruns_the_steps_that_import_it(resumed):
    copy = resumed / "copy"
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".*", "results", "tests", "__pycache__")
    )
    options = {"root": copy, "env": importing_from(copy / "src")}
    flags = ["--configfile", resumed / "c.yaml"]
    assert not planned(resumed, *flags, **options)
    with (copy / "src/gbflow/method/graphs/laplacians.py").open("a") as source:
        source.write("# edited\n")
    jobs = planned(resumed, *flags, **options)
    assert {"graph", "spectrum", "trials", "tables"} <= jobs
    assert "dataset" not in jobs


def test_a_misspelt_key_stops_the_run_before_any_job(tmp_path):
    done = snakemake(tmp_path, "--config", "trails=5", check=False)
    assert done.returncode
    assert "Did you mean 'trials'" in done.stdout
    assert "Traceback" not in done.stdout
    assert not (tmp_path / "results").exists()


@pytest.mark.usefixtures("threaded_blas")
def test_init_and_run_work_from_anywhere_and_agree_with_classify(tmp_path, classify, monkeypatch):
    project, elsewhere = tmp_path / "my {project}", tmp_path / "elsewhere"
    project.mkdir()
    elsewhere.mkdir()
    table = shutil.copy(IRIS, project / "it's $HOME.csv")
    monkeypatch.chdir(project)
    flags = ["--label", "species", "--cut", "--clusters", "3"]
    assert main(["init", table.name, *flags]) == 0
    assert main(["init", table.name, *flags]) == 1
    config = project / "gbflow.yaml"
    config.write_text(re.sub(r"# (evaluate: .*)\[.*\]", r"\1[1, 2]", config.read_text()))
    command = [sys.executable, "-m", "gbflow", "run", "../my {project}/gbflow.yaml", "--quiet"]
    subprocess.run(command, cwd=elsewhere, check=True)
    (predictions,) = elsewhere.glob("results/*/predictions.csv")
    assert read_rows(predictions) == classify(table, *flags).rows
    assert [row["labels"] for row in read_rows(elsewhere / "results/accuracy.csv")] == ["1", "2"]

    # An edit counts even when the file keeps its date.
    stamp = table.stat().st_mtime_ns
    table.write_text(table.read_text().replace("setosa", "SETOSA"))
    os.utime(table, ns=(stamp, stamp))
    subprocess.run(command, cwd=elsewhere, check=True)
    assert read_rows(predictions)[0]["label"] == "SETOSA"
