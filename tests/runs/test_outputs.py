"""The report's portraits and map, and what a run says has changed."""

import html
import re

import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import IRIS, NETWORK, blobs, read_rows, write_rows
from hypothesis import given, settings
from hypothesis import strategies as st

from gbflow.data.coordinates import pretrained
from gbflow.data.store.spreadsheet import csv_columns, csv_lines
from gbflow.labelling.row_map import islands

ADDED = ["gbflow_label", "gbflow_status", "gbflow_confidence", "gbflow_review"]
NAMES = ("=low", "高")
KINDS = list(NAMES) * 30


def frame():
    table = pd.DataFrame(blobs()[0].round(3), columns=list("abc"))
    return table.assign(kind=KINDS[:4] + [None] * 56)


def words(outcome):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", outcome.page)).split())


def test_cells_get_their_markers_their_own_picture_and_their_file_back(classify, tmp_path):
    anndata = pytest.importorskip("anndata")
    rates = np.full((60, 40), 0.1)
    rates[::2, :20] = rates[1::2, 20:] = 5
    rates[::2, 3] = rates[1::2, 27] = 40
    obs, var = (
        pd.DataFrame(index=pd.Index([f"{name}{i}" for i in range(count)], dtype=object))
        for name, count in (("cell", 60), ("gene", 40))
    )
    obs["kind"] = pd.Categorical(frame()["kind"], pd.Index(NAMES, dtype=object))
    cells = anndata.AnnData(np.float32(np.random.default_rng(0).poisson(rates)), obs, var)
    cells.obsm["X_umap"] = np.column_stack([np.arange(60.0), np.zeros(60)])
    cells.write_h5ad(tmp_path / "t.h5ad")
    outcome = classify(tmp_path / "t.h5ad", "--label", "kind")
    assert re.findall(r"genes: (gene\d+)", words(outcome)) == ["gene3", "gene27"]
    across = re.findall(r'--x:([\d.]+)%;--y:50.0%" tabindex', outcome.page)
    assert np.allclose(np.array(across, float), np.linspace(4, 96, 60), atol=0.06)
    assert anndata.read_h5ad(outcome.folder / "labelled.h5ad").obs["gbflow_label"].tolist() == KINDS


def test_an_answer_follows_its_row_of_the_features(classify, tmp_path):
    def run(order):
        np.save(tmp_path / "f.npy", blobs()[0][order])
        frame().assign(site="x").iloc[order, 3:].to_csv(tmp_path / "t.csv", index=False)
        return classify(tmp_path / "t.csv", "--label", "kind", "--features", tmp_path / "f.npy")

    path = run(np.arange(60)).folder / "next_labels.csv"
    line = read_rows(path)[0] | {"answer": "odd"}
    write_rows(path, [line, line.values()])
    rows = run(np.arange(60)[::-1]).rows
    assert [rows[-int(line["id"])][name] for name in ("label", "status")] == ["odd", "given"]


def test_the_report_says_what_sets_each_class_apart(classify, tmp_path):
    pets = ["the dog barks at night", "the cat purrs at night"]
    rows = [
        [round(point[0], 1), ("red", "blue")[row % 2], f"{pets[row % 2]} number {row}", kind]
        for row, (point, kind) in enumerate(zip(blobs()[0], [*"pqpq"] + [""] * 56, strict=True))
    ]
    table = write_rows(tmp_path / "t.csv", [["size", "colour", "note", "kind"], *rows])
    first, second = words(classify(table, "--label", "kind")).split("What sets it apart")[1:]
    for phrase in ("size: lower", "colour: red in 100%, against 0%", "note: dog, barks"):
        assert phrase in first
    assert "size: higher" in second
    assert "cat" not in first.partition("Typical rows")[2]


def test_the_terminal_names_the_edge_columns_and_a_missing_extra(classify, monkeypatch):
    links = classify(NETWORK / "nodes.csv", "--label", "topic", "--edges", NETWORK / "edges.csv")
    assert "from column 'source' to column 'target'" in links.messages
    monkeypatch.setattr(pretrained, "PACKAGES", ("not_installed",))
    assert "gbflow[text]" in classify(IRIS.with_name("tickets.csv"), "--label", "topic").messages


def test_the_doubtful_rows_are_the_least_confident(classify):
    outcome = classify(IRIS, "--label", "species")
    for name, part in zip(
        sorted(set(outcome.labels)), words(outcome).split("Most doubtful rows")[1:], strict=True
    ):
        rows = [row for row in outcome.rows if row["label"] == name]
        assert re.search(r"id (\S+)\)", part)[1] == min(rows, key=lambda r: r["confidence"])["id"]


def test_the_map_parts_twenty_classes_that_overlap_in_the_plane():
    codes = np.arange(600) % 20
    probabilities = 0.005 + 0.9 * np.eye(20)[codes]
    places = islands(np.random.default_rng(0).normal(size=(600, 2)), probabilities)
    centres = np.array([places[codes == code].mean(axis=0) for code in range(20)])
    assert (np.linalg.norm(places[:, None] - centres, axis=2).argmin(axis=1) == codes).all()


def test_changes_are_counted_by_row_even_after_a_sort(classify, tmp_path):
    table = frame()
    table.to_csv(tmp_path / "t.csv", index=False)
    before = classify(tmp_path / "t.csv", "--label", "kind").labels
    table.loc[[10, 12, 14], "kind"] = "new"
    table[::-1].to_csv(tmp_path / "t.csv", index=False)
    outcome = classify(tmp_path / "t.csv", "--label", "kind")
    pairs = zip(before[::-1], outcome.rows, strict=True)
    moved = sum(old != row["label"] for old, row in pairs if row["status"] != "given")
    assert moved
    for phrase in ("from 4 to 7", "New classes: new.", f" {moved} of 53 predictions changed"):
        assert phrase in outcome.messages
        assert phrase in words(outcome)


def test_the_saved_config_keeps_its_settings_and_no_absolute_path(classify, tmp_path):
    flags = ("--next-labels", 3, "--class-share", "setosa=0.3")
    folder = classify(IRIS, "--label", "species", *flags).folder
    (saved,) = yaml.safe_load((folder / "model.yaml").read_text())["experiments"].values()
    assert (saved["next_labels"], saved["class_shares"]) == (3, {"setosa": 0.3})
    assert "revision" in saved["kernel"]
    assert not saved["data"]["table"].startswith("/")


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.text(' \t\r\n",;=+-@1.aé$%'), min_size=1), st.sampled_from(",;\t"))
def test_columns_are_written_as_the_csv_module_writes_rows(cells, separator):
    numbers = np.resize([0, 1, 0.25, 0.0001, 0.12345678, 0.10001], len(cells))
    rows = zip(cells, numbers.tolist(), strict=True)
    assert csv_columns([cells, numbers], separator) == csv_lines(rows, separator)
