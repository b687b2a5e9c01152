"""`gbflow predict`, and the batches that it reads."""

import gzip
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import IRIS, ROOT, Outcome, blobs, read_rows, write_rows

import gbflow
from gbflow import GBFClassifier, InputError
from gbflow.cli.main import main
from gbflow.data.readers.tables import batches
from gbflow.data.readers.tables.batches import read_batches
from gbflow.data.readers.tables.table import read_table


@pytest.fixture
def predict(tmp_path, capsys):
    def run(*arguments, out=tmp_path / "new"):
        status = main(["predict", *map(str, arguments), "--out", str(out)])
        return Outcome(status, "".join(capsys.readouterr()), out)

    return run


@pytest.fixture
def small_batches(monkeypatch):
    for name, size in {"BATCH_BYTES": 700, "BATCH_CELLS": 100}.items():
        monkeypatch.setattr(batches, name, size)
    monkeypatch.setattr("gbflow.data.readers.cells.cell_table.BATCH_ENTRIES", 900)


def frame(seed, rows=80):
    points, truth, _ = blobs(rows, seed=seed)
    table = pd.DataFrame(points.round(3), columns=list("abc"))
    table.insert(0, "id", [f"{seed}-{row}" for row in range(rows)])
    return table.assign(colour=np.where(truth, "rosé", "blue")), np.array(["x", "y"])[truth]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """From classify, with the files that it was made from removed."""
    folder, (table, truth) = tmp_path_factory.mktemp("fit"), frame(0)
    table.assign(kind=np.where(table.index < 6, truth, "")).to_csv(folder / "old.csv", index=False)
    assert main(["classify", str(folder / "old.csv"), "--label", "kind", "--out", str(folder)]) == 0
    path = shutil.copy(folder / "model.h5", tmp_path_factory.mktemp("model"))
    shutil.rmtree(folder)
    return path


def test_new_rows_are_matched_by_name_and_agree_with_python(model, predict, tmp_path):
    table, truth = frame(1)
    table.loc[7, ["a", "b"]] = 500
    table[table.columns[::-1]].assign(more=1).to_csv(tmp_path / "new.csv", index=False)
    outcome = predict(model, tmp_path / "new.csv")
    rows = pd.DataFrame(outcome.rows)
    assert list(rows) == ["id", "label", "status", "confidence", "p_x", "p_y", "review"]
    assert rows.id.tolist() == table.id.tolist()
    assert (rows.label == truth).drop(7).all()
    assert rows.review[7] == "unfamiliar"
    assert (rows.review == "unfamiliar").sum() <= 3
    assert np.allclose(rows.p_x.astype(float), gbflow.load(model).predict_proba(table)[:, 0])
    assert "Warning" not in outcome.messages


@pytest.mark.usefixtures("small_batches")
def test_the_summary_counts_the_rows_to_review_in_all_batches(model, predict, tmp_path):
    table = frame(1)[0]
    table.loc[[7, 70], ["a", "b"]] = 500
    table.to_csv(tmp_path / "new.csv", index=False)
    outcome = predict(model, tmp_path / "new.csv")
    reasons = [row["review"] for row in outcome.rows]
    unsure, unfamiliar = map(reasons.count, ("unsure", "unfamiliar"))
    assert unfamiliar >= 2
    summary = f"80 predicted, 0 unreached. To review: {unsure} unsure, {unfamiliar} unfamiliar."
    assert summary in outcome.messages


FORMS = {
    "csv": lambda table, path: table.to_csv(path, index=False),
    "csv.gz": lambda table, path: table.to_csv(path, index=False),
    "semicolons": lambda t, path: t.to_csv(
        path, index=False, sep=";", decimal=",", encoding="cp1252"
    ),
    "utf16": lambda table, path: table.to_csv(path, index=False, sep="\t", encoding="utf-16"),
    "parquet": lambda table, path: table.to_parquet(path),
    "xlsx": lambda table, path: table.to_excel(path, index=False),
}


@pytest.mark.parametrize("form", FORMS)
def test_neither_the_format_nor_the_batches_change_an_answer(
    model, predict, tmp_path, form, request
):
    table = frame(1)[0]
    FORMS["csv"](table, tmp_path / "plain.csv")
    expected = predict(model, tmp_path / "plain.csv").rows
    request.getfixturevalue("small_batches")
    FORMS[form](table, tmp_path / f"new.{form}")
    assert predict(model, tmp_path / f"new.{form}").rows == expected
    assert form == "xlsx" or len(list(read_batches(tmp_path / f"new.{form}", {}))) > 2


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_batches_are_the_whole_table_with_its_line_numbers(small_batches, tmp_path, ending):
    rows = [
        [row, f'say "{row}",\nand so\non' if row % 3 else "plain", row / 4] for row in range(200)
    ]
    path = write_rows(
        tmp_path / "t.csv", [["A title"], ["n", "note", "x"], *rows], lineterminator=ending
    )
    path.write_bytes(path.read_bytes() + b"\n" * 2000)
    whole, parts = read_table(path, {"label": "x"}), list(read_batches(path, {"label": "x"}))
    assert max(map(len, parts)) < 40
    assert [text for part in parts for text in part.texts(1)] == whole.texts(1)
    assert np.array_equal(np.concatenate([part.lines for part in parts]), whole.lines)


def test_a_late_fault_names_its_line_and_leaves_the_old_file(
    model, predict, small_batches, tmp_path
):
    path = tmp_path / "new.csv"
    frame(1)[0].to_csv(path, index=False)
    before = predict(model, path).rows
    path.write_bytes(path.read_bytes() + b"1,2,3,4,5,6,7\n")
    assert predict(model, path).fails_with("line 82")
    assert read_rows(tmp_path / "new/predictions.csv") == before
    assert not list((tmp_path / "new").glob(".*partial"))


def test_a_lone_column_of_prose_is_read_in_batches_too(small_batches, tmp_path):
    texts = [f'Well, row {row} is 5" long, they say' for row in range(99)]
    (tmp_path / "t.csv").write_text("\n".join(["note", *texts]))
    parts = read_batches(tmp_path / "t.csv", {"label": "note"})
    assert [text for part in parts for text in part.texts(0)] == texts


def test_a_header_alone_has_no_batches_and_nothing_to_label(model, predict, tmp_path):
    for form in ("csv", "parquet"):
        FORMS[form](frame(1)[0][:0], tmp_path / form)
        assert not list(read_batches(tmp_path / form, {"label": "a"}))
        assert predict(model, tmp_path / form).fails_with("no rows")


def test_a_compressed_file_that_is_cut_short_is_refused(small_batches, tmp_path):
    (tmp_path / "t.gz").write_bytes(gzip.compress(frame(1, 3000)[0].to_csv().encode())[:-2000])
    with pytest.raises(InputError, match="cut short"):
        list(read_batches(tmp_path / "t.gz", {}))


def test_mistakes_are_named(model, predict, classify, tmp_path):
    table, path = frame(1)[0], tmp_path / "new.csv"
    table.rename(columns={"colour": "color"}).to_csv(path, index=False)
    assert predict(model, path).fails_with("no column 'colour'", "Did you mean 'color'")
    table.assign(a=table.a * 1000).to_csv(path, index=False)
    assert "drifted" in predict(model, path).messages
    assert predict(path, model).fails_with("not written by gbflow")
    assert predict(model, path, "--edges", path).fails_with("not a network")
    assert predict(model, path, "--features", path).fails_with("Leave out --features")
    fit = classify(IRIS, "--label", "species").folder
    assert predict(model, path, out=fit).fails_with("results of a fit")


def test_a_model_of_a_bare_array_takes_columns_by_position(predict, tmp_path):
    points, truth, y = blobs()
    GBFClassifier().fit(points, y).save(tmp_path / "model.h5")
    pd.DataFrame(points + 0.1).add_prefix("x").to_csv(tmp_path / "new.csv", index_label="id")
    assert predict(tmp_path / "model.h5", tmp_path / "new.csv").labels == list(map(str, truth))


def test_free_text_is_labelled(predict, tmp_path):
    pytest.importorskip("wordllama")
    pets, cars = ["dog", "cat", "puppy", "kitten", "rabbit"], ["car", "truck", "van", "bus", "jeep"]
    texts = [f"we saw {n} {word}s on the way home" for n in "234" for word in pets + cars]
    y = ["pet", *[None] * 4, "vehicle", *[None] * 24]
    GBFClassifier(text=["note"]).fit(pd.DataFrame({"note": texts}), y).save(tmp_path / "model.h5")
    rows = [["note"], ["we saw a hamster on the way home"], ["we saw a lorry on the way home"]]
    outcome = predict(tmp_path / "model.h5", write_rows(tmp_path / "new.csv", rows))
    assert outcome.labels == ["pet", "vehicle"]


def test_cells_are_labelled_in_batches_with_genes_by_name(predict, small_batches, tmp_path):
    anndata = pytest.importorskip("anndata")
    truth, random = np.arange(120) % 2, np.random.default_rng(0)
    counts = random.poisson(random.gamma(1, 2, (2, 150))[truth]).astype(np.float32)
    names = [pd.Index(map(str, range(size)), dtype=object) for size in counts.shape]
    cells = anndata.AnnData(counts, *(pd.DataFrame(index=index) for index in names))
    y = np.where(np.arange(60) < 4, truth[:60], -1)
    GBFClassifier().fit(cells[:60].copy(), y).save(tmp_path / "model.h5")
    cells[60:, ::-1].copy().write_h5ad(tmp_path / "new.h5ad")
    rows = predict(tmp_path / "model.h5", tmp_path / "new.h5ad").rows
    assert [(r["id"], r["label"]) for r in rows] == [(str(i), str(i % 2)) for i in range(60, 120)]


def test_new_nodes_come_with_their_edges(classify, predict, tmp_path):
    nodes = [["id", "kind"], *([f"{s}{i}", "" if i else s] for s in "ab" for i in range(6))]
    edges = [[f"{s}{i}", f"{s}{j}"] for s in "ab" for i in range(6) for j in range(i)]
    old = write_rows(tmp_path / "old.csv", [["source", "target"], ["a5", "b5"], *edges])
    fit = classify(write_rows(tmp_path / "nodes.csv", nodes), "--label", "kind", "--edges", old)
    new = write_rows(tmp_path / "new.csv", [["id"], ["p"], ["b2"], ["q"], ["r"], ["alone"]])
    links = [["source", "target"], ["p", "a1"], ["b1", "q"], ["r", "via"], ["via", "q"]]
    outcome = predict(fit.folder / "model.h5", new, "--edges", write_rows(old, links))
    found = {row["id"]: row["label"] for row in outcome.rows}
    assert found == {"p": "a", "b2": "b", "q": "b", "r": "b", "alone": "", "via": "b"}
    assert [row["id"] for row in outcome.rows if row["review"] == "unfamiliar"] == ["alone"]
    assert "name nodes of the fit" in outcome.messages
    assert predict(fit.folder / "model.h5", new).fails_with("--edges")


def test_the_manuals_commands(tmp_path):
    (tmp_path / "data").symlink_to(ROOT / "data")
    script = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/models.md").read_text("utf-8"), re.DOTALL)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path}
    subprocess.run(["sh", "-ec", "".join(script)], cwd=tmp_path, env=environment, check=True)
    flowers, papers = (read_rows(tmp_path / f / "predictions.csv") for f in ("new", "new_papers"))
    assert [row["label"] for row in flowers[:2]] == ["setosa", "virginica"]
    assert flowers[2]["review"] == "unfamiliar"
    assert [row["label"] for row in papers] == ["algebra", "algebra"]
