import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from conftest import IRIS, NETWORK, blobs, read_rows, write_rows
from filelock import FileLock
from sklearn.datasets import load_iris

from gbflow import GBFClassifier


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != ".lock"}


def test_a_table_needs_no_other_setting(classify):
    outcome, source = classify(IRIS, "--label", "species"), read_rows(IRIS)
    rows, iris = outcome.rows, load_iris()
    assert list(rows[0]) == [
        "id",
        "label",
        "status",
        "confidence",
        *(f"p_{n}" for n in iris.target_names),
        "review",
    ]
    assert [row["id"] for row in rows] == [row["id"] for row in source]
    assert [row["status"] == "given" for row in rows] == [bool(row["species"]) for row in source]
    assert np.mean(outcome.labels == iris.target_names[iris.target]) > 0.9
    shares = np.array([list(row.values())[4:-1] for row in rows], dtype=float)
    assert np.allclose(shares.sum(axis=1), 1)
    model = GBFClassifier().fit(iris.data, [row["species"] or None for row in source])
    assert np.allclose(model.label_distributions_, shares, atol=1e-6)
    for phrase in ("Expected accuracy", "95% interval", "guessing", "Isolated nodes"):
        assert phrase in outcome.page
    record = json.loads((outcome.folder / "run.json").read_text())
    ((path, checksum),) = record["inputs"].items()
    assert (outcome.folder / path).resolve() == IRIS
    assert checksum in outcome.page
    assert f"numpy {np.__version__}" in outcome.page
    assert len(read_rows(outcome.folder / "next_labels.csv")) == 10


@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["--kernel", "diffusion", "--t", "20", "--gamma", "1e-4", "--cut", "median"],
        ["--epsilon", "0.1", "--s", "2", "--k", "7", "--laplacian", "standard", "--clusters", "3"],
        ["--gaussian", "30", "--similarity", "petal_width", "--seed", "4"],
        ["--radius", "1", "--scale", "none", "--prior", "sepal_width", "--cut"],
    ],
    ids=lambda flags: " ".join(flags[:2]),
)
def test_flags_work_and_the_saved_config_gives_the_same_model(classify, flags, tmp_path):
    first = classify(IRIS, "--label", "species", *flags)
    assert np.mean(first.labels == load_iris().target_names[load_iris().target]) > 0.8
    again = classify("--config", first.folder / "model.yaml", out=tmp_path / "again")
    assert again.rows == first.rows


@pytest.mark.parametrize("features", [[], ["--features", NETWORK / "words.mtx"]])
def test_the_example_network(classify, features):
    outcome = classify(
        NETWORK / "nodes.csv", "--label", "topic", "--edges", NETWORK / "edges.csv", *features
    )
    assert np.mean(np.array(outcome.labels) == ["algebra", "geometry", "statistics"] * 30) > 0.9


def test_unreached_nodes_are_blank_and_counted(classify, tmp_path):
    (tmp_path / "nodes.csv").write_text("id,kind\na,x\nb,y\nc,\nd,\ne,\n")
    (tmp_path / "edges.txt").write_text("a b\nc d\n")
    outcome = classify(tmp_path / "nodes.csv", "--label", "kind", "--edges", tmp_path / "edges.txt")
    assert [list(row.values())[1:-1] for row in outcome.rows[2:]] == [
        ["", "unreached", *["0.5"] * 3]
    ] * 3
    assert "3 of 5 nodes are unreached" in outcome.messages
    assert "3 of 5 nodes are unreached" in outcome.page


def test_users_text_stays_text(classify, tmp_path):
    points, _, _ = blobs()
    labels = ["<script>alert(1)</script>", "=1+1", "$\\frac{$", "-1"] + [""] * 56
    rows = [
        [f"@<b>{i}", *point, label]
        for i, (point, label) in enumerate(zip(points, labels, strict=True))
    ]
    table = write_rows(tmp_path / "<i>{{x}}.csv", [["id", "<u>", "b", "c", "kind"], *rows])
    outcome = classify(table, "--label", "kind")
    assert outcome.labels[:4] == [labels[0], "'=1+1", labels[2], "-1"]
    assert outcome.rows[0]["id"] == "'@<b>0"
    assert read_rows(outcome.folder / "next_labels.csv")[0]["id"].startswith("'@")
    assert not re.search(r"<script|<u>|<b>\d+<[^/]|<i>{", outcome.page)
    assert "&lt;script&gt;" in outcome.page


def test_no_labels_give_a_first_batch_but_never_replace_predictions(classify, tmp_path):
    table = write_rows(
        tmp_path / "t.csv", [["a", "b", "c", "kind"], *([*p, ""] for p in blobs()[0])]
    )
    outcome = classify(table, "--label", "kind", "--next-labels", 2)
    assert "No labels" in outcome.messages
    assert {int(row["id"]) % 2 for row in read_rows(outcome.folder / "next_labels.csv")} == {0, 1}
    assert classify(IRIS, "--label", "species").status == 0
    assert classify(table, "--label", "kind").fails_with("no labels", "earlier predictions")


@pytest.mark.parametrize(
    ("flags", "phrase"),
    [
        (["--label", "speceis"], "Did you mean 'species'"),
        (["--label", "species", "--edges", "absent.csv"], "no such file"),
        (["--label", "species", "--k", "0"], "graph.k"),
        (["--label", "species", "--gamma", "nan"], "finite"),
        (["--label", "species", "--k", "3", "--radius", "1"], "Keep one"),
        (["--label", "species", "--kernel", "spline", "--t", "1"], "does not apply"),
        (["--label", "species", "--coefficients", "1", "-3"], "not positive"),
        (["--label", "species", "--prior", "species"], "label column itself"),
        ([], "--label"),
    ],
)
def test_a_failed_run_says_why_and_leaves_earlier_output_whole(classify, flags, phrase):
    before = contents(classify(IRIS, "--label", "species").folder)
    outcome = classify(IRIS, *flags)
    assert outcome.fails_with(phrase), outcome.messages
    assert contents(outcome.folder) == before


def test_an_input_is_never_overwritten(classify, tmp_path):
    table = shutil.copy(IRIS, tmp_path / "predictions.csv")
    assert classify(table, "--label", "species", out=tmp_path).fails_with("would be overwritten")


def test_a_second_run_in_one_folder_is_refused(classify, tmp_path):
    (tmp_path / "out").mkdir()
    with FileLock(tmp_path / "out/.lock"):
        assert classify(IRIS, "--label", "species").fails_with("Another run")
    assert classify(IRIS, "--label", "species").status == 0


def sabotaged(folder, sabotage):
    """Run classify in a new process, after `sabotage`, with settings that change every file."""
    imports = "import os, resource, sys\nfrom gbflow.cli.main import main"
    code = f"{imports}\n{sabotage}\nsys.exit(main())"
    arguments = ["classify", IRIS, "--label", "species", "--k", "4", "--out", folder]
    return subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)


def test_a_full_disk_or_a_kill_leaves_earlier_output_whole(classify):
    folder = classify(IRIS, "--label", "species").folder
    before = contents(folder)
    full = sabotaged(folder, "resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))")
    assert "report.html could not be written" in full.stderr
    assert "Traceback" not in full.stderr
    assert contents(folder) == before
    assert sabotaged(folder, "os.fsync = lambda _: os.kill(os.getpid(), 9)").returncode == -9
    assert before.items() < contents(folder).items()
    assert classify(IRIS, "--label", "species").status == 0
    assert contents(folder) == before


def test_help_loads_no_numerical_package():
    command = [sys.executable, "-X", "importtime", "-m", "gbflow", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "classify" in done.stdout
    assert not re.search(r"\b(numpy|scipy|pandas|sklearn|snakemake)\b", done.stderr)


@pytest.mark.parametrize(
    ("name", "label", "rows", "set_aside"),
    [
        ("banknote.csv", 5, 1372, 0),
        ("breast-cancer-wisconsin.data", 11, 699, 1),
        ("german.csv", 21, 1000, 0),
        ("horse-colic.csv", 24, 300, 1),
        ("ionosphere.data", 35, 351, 1),
        ("seeds.csv", 8, 210, 0),
        ("sonar.csv", 61, 208, 0),
        ("thyroid.csv", 6, 215, 0),
    ],
)
def test_uci_files_run_as_they_are(classify, reference, name, label, rows, set_aside):
    outcome = classify(reference / "data/uci" / name, "--label", label)
    assert len(outcome.rows) == rows
    assert outcome.page.count("set aside:") == set_aside


@pytest.mark.parametrize(("name", "rows"), [("cora", 2708), ("citeseer", 3327)])
def test_citation_networks_run_as_they_are(classify, reference, name, rows):
    folder = reference / "data" / name
    files = ["--edges", folder / "edges.csv", "--features", folder / "features.mtx"]
    outcome = classify(folder / "nodes.csv", "--label", "label", *files)
    assert len(outcome.labels) == rows
    assert all(outcome.labels)
    assert "only splits the rows" in outcome.page


def test_a_closed_pipe_gives_no_traceback(tmp_path):
    command = [sys.executable, "-u", "-m", "gbflow", "classify", IRIS, "--label", "species"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "--out", tmp_path], **pipes) as run:
        run.stdout.close()
        assert run.stderr.read() == b""
    assert (tmp_path / "predictions.csv").exists()
