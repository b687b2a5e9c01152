"""The contributors' page is right: each addition is one new file and one entry."""

import os
import re
import shutil
import subprocess
import sys

import yaml
from conftest import ROOT, blobs, read_rows
from test_architecture import LAYERS

PAGE = (ROOT / "docs/contributing.md").read_text(encoding="utf-8")


def apply_examples(root):
    """Write each new file, and put each diff's added lines after the line before them."""
    blocks = re.findall(r"```(python|diff)\n# (\S+)\n(.*?)```", PAGE, re.DOTALL)
    for kind, name, text in blocks:
        if kind == "diff":
            hunks = re.findall(r"^ (.*\n)((?:\+.*\n)+)", text, re.MULTILINE)
            text = (root / name).read_text(encoding="utf-8")
            for anchor, added in hunks:
                assert text.count(anchor) == 1, (name, anchor)
                text = text.replace(anchor, anchor + re.sub(r"(?m)^\+", "", added))
        (root / name).write_text(text, encoding="utf-8")
    return [kind for kind, _, _ in blocks]


def test_the_five_examples_work(tmp_path):
    for folder in ("src", "scripts", "workflow"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "config.yaml", tmp_path)
    assert apply_examples(tmp_path) == ["python", "diff"] * 5
    points, _, given = blobs()
    rows = (
        f'[[row]]\nx = {x}\ny = {y}\nkind = "{["a", "b", ""][code]}"\n'
        for (x, y, _), code in zip(points, given, strict=True)
    )
    (tmp_path / "t.toml").write_text("".join(rows))

    def classify(*flags):
        command = [sys.executable, "-m", "gbflow", "classify", "t.toml", "--label", "kind", *flags]
        path = {"PYTHONPATH": str(tmp_path / "src")}
        subprocess.run(command, cwd=tmp_path, env=os.environ | path, check=True)
        assert [row["rows"] for row in read_rows(tmp_path / "out/counts.csv")] == ["30", "30"]
        return yaml.safe_load((tmp_path / "out/model.yaml").read_text())["experiments"]["t"]

    model = classify("--hubs", "15")
    assert model["kernel"]["weights"]["remoteness"] and model["priors"]["hubs"]["degree"] == 15
    assert classify("--width", "0.1")["kernel"] == {"type": "gaussian_filter", "width": 0.1}


def test_the_page_lists_the_layers_in_their_order():
    tree = re.search(r"```text\n(.*?)```", PAGE, re.DOTALL)[1]
    names = [name for line in tree.splitlines() for name in re.findall(r"\w+", line[:40])]
    assert names == [layer.split(".")[-1] for layer in LAYERS[: LAYERS.index("cli") + 1]]
