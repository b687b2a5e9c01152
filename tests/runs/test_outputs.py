"""labelled.*, the report's portraits and map, and what a run says has changed."""

import html
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import IRIS, NETWORK, blobs, read_rows, write_rows
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook
from openpyxl.chart import BarChart
from openpyxl.styles import Font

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


def test_a_workbook_keeps_everything_and_gains_four_columns(classify, tmp_path):
    book = Workbook()
    book.active["A1"] = "=1+1"
    book.active.add_chart(BarChart(), "C3")
    page = book.create_sheet("data")
    for cells in (["A title"], [], list(frame()), *frame().replace({np.nan: None}).values.tolist()):
        page.append(cells)
    for row in (4, 6):
        page.cell(row, 4).data_type = "s"
    page["A3"].font = page["F5"].font = Font(bold=True)
    book.save(tmp_path / "t.xlsx")
    path = classify(tmp_path / "t.xlsx", "--label", "kind").folder / "labelled.xlsx"
    before, after = zipfile.ZipFile(tmp_path / "t.xlsx"), zipfile.ZipFile(path)
    changed = [name for name in before.namelist() if before.read(name) != after.read(name)]
    assert changed == ["xl/worksheets/sheet2.xml"]
    written = load_workbook(path, read_only=True)["data"]
    rows = list(written.values)
    assert [row[:4] for row in rows] == [row[:4] for row in page.values]
    assert list(rows[2][4:]) == ADDED
    assert [row[4] for row in rows[3:]] == KINDS
    assert (written["E4"].data_type, written["A3"].font.bold) == ("s", True)
    again = classify(path, "--label", "kind", out=tmp_path / "again").folder / "labelled.xlsx"
    assert list(load_workbook(again, read_only=True)["data"].values) == rows


def test_an_ods_workbook_comes_back_as_xlsx_with_its_sheets(classify, tmp_path):
    def sheet(name, rows):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        lines = (f"<table:table-row>{''.join(map(cell.format, r))}</table:table-row>" for r in rows)
        return f'<table:table table:name="{name}">{"".join(lines)}</table:table>'

    rows = [list(frame()), *frame().fillna("").values.tolist()]
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        sheets = sheet("notes", [["=1+1"]]) + sheet("data", [["A title"], *rows])
        book.writestr("content.xml", f"<office:document-content>{sheets}</office:document-content>")
    book = load_workbook(classify(tmp_path / "t.ods", "--label", "kind").folder / "labelled.xlsx")
    assert (book["notes"]["A1"].value, book["notes"]["A1"].data_type) == ("=1+1", "s")
    assert [cell.value for cell in book["data"]["E"]] == [None, ADDED[0], *KINDS]


def test_a_misnamed_file_comes_back_as_it_came(classify, tmp_path):
    frame().to_csv(tmp_path / "t.xlsx", index=False)
    folder = classify(tmp_path / "t.xlsx", "--label", "kind").folder
    assert read_rows(folder / "labelled.xlsx")[59]["gbflow_label"] == KINDS[59]


def test_parquet_keeps_its_types(classify, tmp_path):
    table = frame().astype({"a": "float32"}).assign(when=pd.Timestamp("2020-01-02", tz="UTC"))
    table.to_parquet(tmp_path / "t.parquet")
    folder = classify(tmp_path / "t.parquet", "--label", "kind").folder
    written = pd.read_parquet(folder / "labelled.parquet")
    pd.testing.assert_frame_equal(written[list(table)], pd.read_parquet(tmp_path / "t.parquet"))
    assert written["gbflow_label"].tolist() == KINDS


def test_a_csv_keeps_its_separator_and_its_cells_as_typed(classify, tmp_path):
    table = frame().replace({"=low": "été", "高": "hiver"}).assign(note='007; "a"\nb')
    options = {"sep": ";", "decimal": ",", "index": False}
    table.to_csv(tmp_path / "t.csv", encoding="cp1252", float_format="%.4f", **options)
    folder = classify(tmp_path / "t.csv", "--label", "kind").folder
    own = pd.read_csv(tmp_path / "t.csv", sep=";", dtype=str, encoding="cp1252")
    written = pd.read_csv(folder / "labelled.csv", sep=";", dtype=str)
    pd.testing.assert_frame_equal(written[list(own)], own)
    assert written["gbflow_label"].tolist() == ["été", "hiver"] * 30
    assert written["gbflow_confidence"][0] == "1,0"


def test_corrections_typed_into_the_labelled_table_are_not_overwritten(classify):
    path = classify(IRIS, "--label", "species").folder / "labelled.csv"
    path.write_text(edited := path.read_text().replace("setosa", "rose"))
    assert "labelled-edited-1.csv" in classify(IRIS, "--label", "species").messages
    assert "edited" not in classify(IRIS, "--label", "species").messages
    assert path.with_stem("labelled-edited-1").read_text() == edited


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
    numbers = np.resize([0, 1, 0.25], len(cells))
    rows = zip(cells, numbers.tolist(), strict=True)
    assert csv_columns([cells, numbers], separator) == csv_lines(rows, separator)
