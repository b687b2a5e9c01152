import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT, read_rows, snakemake

from gbflow.cli.main import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "data", ignore=shutil.ignore_patterns("downloads"))
    return tmp_path


def test_the_guides_commands(folder, monkeypatch):
    monkeypatch.chdir(folder)
    script = "".join(blocks(ROOT / "docs/guide.md", "sh"))
    *commands, repeat = script.replace("\\\n", "").splitlines()
    for command in commands:
        assert re.fullmatch(r"gbflow [\w ./-]+", command), "a shell might read this otherwise"
        assert main(command.split()[1:]) == 0, command
    # The last repeats the first, which proves more in a process of its own.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(["sh", "-ec", repeat], env=os.environ | {"PATH": path}, check=True)
    first, again = (read_rows(folder / name / "predictions.csv") for name in ("out", "again"))
    assert again == first


def test_the_readmes_command_prints_what_the_readme_says(folder, classify, monkeypatch):
    readme = PAGES[0].read_text(encoding="utf-8")
    monkeypatch.chdir(folder)
    printed = classify(*re.search(r"gbflow classify (.*) --out out", readme)[1].split()).messages
    claim = r"Expected accuracy (\d+)% \(95% interval (\d+)% to (\d+)%\).*\n(\d+) given, (\d+)"
    ours, theirs = (list(map(int, re.search(claim, text).groups())) for text in (printed, readme))
    assert ours == pytest.approx(theirs, abs=2)


def test_the_guide_to_several_classes(folder, monkeypatch):
    monkeypatch.chdir(folder)
    (command,), names = blocks(ROOT / "docs/several.md", "sh"), {}
    assert main(command.split()[1:]) == 0
    labels = [row["label"] for row in read_rows(folder / "out/predictions.csv")]
    exec("".join(blocks(ROOT / "docs/several.md", "python")), names)
    found = names["topics"].apply(lambda row: ";".join(row.index[row > 0]) or "none", axis=1)
    assert (found == labels).mean() > 0.95 and found[40:].str.contains(";").sum() > 20


def test_the_python_examples():
    names = {}
    exec("".join(blocks(ROOT / "docs/python.md", "python")), names)
    assert (names["labels"] == names["truth"]).mean() > 0.97
    assert (names["model"].transduction_ == names["truth"]).mean() > 0.97


def test_the_example_config(folder):
    (folder / "c.yaml").write_text(blocks(ROOT / "docs/configuration.md", "yaml")[0])
    snakemake(folder, "results/accuracy.csv", "--configfile", folder / "c.yaml")
    rows = read_rows(folder / "results/accuracy.csv")
    assert {row["experiment"] for row in rows} == {"wbc", "flowers"}
    methods = {row["method"] for row in rows if row["experiment"] == "flowers"}
    assert methods == {"plain[s=1]", "plain[s=2]", "augmented[s=1]", "augmented[s=2]", "default"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link
