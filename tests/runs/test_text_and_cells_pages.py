"""The worked examples of docs/text.md and docs/cells.md, run in the order of the page."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
from conftest import ROOT

from gbflow.cli.main import main
from gbflow.data.coordinates import pretrained


@pytest.fixture
def run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data", ignore=shutil.ignore_patterns("downloads"))
    monkeypatch.chdir(tmp_path)

    def run_page(name):
        page, names = (ROOT / "docs" / name).read_text(encoding="utf-8"), {}
        for language, code in re.findall(r"```(python|sh)\n(.*?)```", page, re.DOTALL):
            if language == "python":
                exec(code, names)
            else:
                assert main(shlex.split(code)[1:]) == 0
        return names

    return run_page


@pytest.mark.parametrize(("extra", "least"), [(True, 0.9), (False, 0.4)])
def test_the_tickets(run, monkeypatch, extra, least):
    if extra and not pretrained.is_installed():
        pytest.skip("needs the extra 'text'")
    monkeypatch.setattr(pretrained, "is_installed", lambda: extra)
    names = run("text.md")
    truth = pd.read_csv("data/tickets_truth.csv")["topic"]
    for found in (pd.read_csv("out/predictions.csv")["label"], names["topics"]):
        assert (found == truth).mean() > least
    assert list(names["new"]) == ["billing", "login"]
    assert ("l2_supercat" if extra else "gbflow[text]") in Path("out/run.json").read_text("utf-8")


def test_the_cells(run):
    anndata = pytest.importorskip("anndata")
    names = run("cells.md")
    labelled = anndata.read_h5ad("out/labelled.h5ad")
    assert (labelled.X != names["cells"].X).nnz == 0
    for found in (labelled.obs["gbflow_label"], names["cells"].obs["predicted"]):
        assert (found == labelled.obs["true_type"]).mean() > 0.95
