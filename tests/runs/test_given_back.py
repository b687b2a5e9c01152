"""labelled.*, as users meet it."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
from conftest import IRIS, ROOT, blobs, read_rows, write_rows
from openpyxl import Workbook, load_workbook
from openpyxl.chart import BarChart
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table
from writing_back import ADDED, written_back

from gbflow.cli import classify as command
from gbflow.cli.main import main
from gbflow.data.readers.tables import batches
from gbflow.data.store.spreadsheet import as_text, from_text
from gbflow.errors import GBFlowWarning
from gbflow.runs.reports.outputs.labelled import records

KINDS = ["=low", "高"] * 30


def frame():
    table = pd.DataFrame(blobs()[0].round(3), columns=list("abc"))
    return table.assign(kind=KINDS[:4] + [None] * 56)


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


def test_a_misnamed_file_comes_back_under_its_right_name(classify, tmp_path):
    frame().to_csv(tmp_path / "t.xlsx", index=False)
    folder = classify(tmp_path / "t.xlsx", "--label", "kind").folder
    assert read_rows(folder / "labelled.csv")[59]["gbflow_label"] == KINDS[59]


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


def test_a_table_that_is_sorted_during_the_run_gets_no_labels(classify, tmp_path, monkeypatch):
    def sorting(*arguments, prepare=command.prepare):
        frame()[::-1].to_csv(tmp_path / "t.csv", index=False, float_format="%.4f")
        return prepare(*arguments)

    frame().to_csv(tmp_path / "t.csv", index=False)
    monkeypatch.setattr(command, "prepare", sorting)
    assert classify(tmp_path / "t.csv", "--label", "kind").fails_with("changed during the run")


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ('id,tag,tag,\r\nr1, a ,"b",- $6.82', 'id,tag,tag,,N\r\nr1, a ,"b",- $6.82,r1'),
        (
            'id,x\nr1,""=1\nr2,"@a"\nr3,="007"\n',
            """id,x,N\nr1,"'"=1,r1\nr2,"'@a",r2\nr3,="007",r3\n""",
        ),
        ("sep=;\nid;x\nr1;1,5\n", "sep=;\nid;x;N\nr1;1,5;r1\n"),
        ("x,y\nr1,1,2\nr2,3,4\n", ",x,y,N\nr1,1,2,r1\nr2,3,4,r2\n"),
        ("id,x\nr1,1,\nid,x\nr2\n", "id,x,N\nr1,1,r1,\nid,x,N\nr2,,r2\n"),
        ("1,2.5\n2,3.5\n", "1,2,N\n1,2.5,1\n2,3.5,2\n"),
        ("id  x\nr1  1,5\nr2  2\n", 'id,x,N\nr1,"1,5",r1\nr2,2,r2\n'),
        (
            "id\nIt is, I say, good\nSo it is\n",
            'id,N\n"It is, I say, good","It is, I say, good"\nSo it is,So it is\n',
        ),
    ],
)
def test_odd_text_comes_back_with_each_label_under_its_name(tmp_path, typed, expected):
    (path := tmp_path / "t.txt").write_bytes(typed.encode())
    found = written_back(path, only_labels=True).read_bytes().decode()
    assert found == expected.replace("N", ADDED[0])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_long_file_comes_back_alike_however_it_is_cut_into_blocks(tmp_path, monkeypatch, end):
    lines = ["id,x", *(f"r{row},-{row}.5" for row in range(300))]
    lines[90], lines[150], lines[200] = 'r89,"' + "a, b\n" * 30 + '"', "", "r199,=1"
    (path := tmp_path / "t.txt").write_bytes(end.join(lines).encode())
    whole = written_back(path, only_labels=True).read_bytes()
    monkeypatch.setattr(records, "BLOCK", 70)
    assert written_back(path, only_labels=True).read_bytes() == whole
    assert f"{end}r250,-250.5,r250{end}".encode() in whole


def test_amounts_need_no_guard_and_formulas_do():
    for cell in ("- $6.82", "-1.234,50 €", "+12.5 EUR", "-R$ 3", "-USD 4", "-3°C", "-1e-5", "-inf"):
        assert as_text(cell) == cell == from_text(f"'{cell}")
    for cell in ("-A1", "-1+2", "+cmd|' /C calc'!A0", "-5 SUM(A1)", "@1", " =1", "- a note"):
        assert as_text(cell) == f"'{cell}"


def sheet_with(*more):
    page = Workbook().active
    for row in range(6):
        page.append([f"r{row}", row, *more] if row else ["id", "x", *more])
    return page


def saved(page, path):
    page.parent.save(path)
    return load_workbook(written_back(path)).active


@pytest.mark.parametrize(
    ("beside", "first"), [((), 3), (("mine",), 4), ((*[None] * 4, "far"), 3)], ids=str
)
def test_the_predictions_are_inside_a_table(tmp_path, beside, first):
    page = sheet_with(*beside)
    page.add_table(Table(displayName="Rows", ref="A1:B6"))
    page.column_dimensions.group("H", "XFD", hidden=True)
    page["A1"].font = page["B1"].font = Font(bold=True)
    after = saved(page, tmp_path / "t.xlsx")
    table, header = after.tables["Rows"], next(after.values)
    assert header[first - 1 : first + 3] == tuple(ADDED)
    assert table.ref == table.autoFilter.ref == f"A1:{'ABCDEFG'[first + 2]}6"
    assert table.column_names == list(header[: first + 3])
    assert len({column.id for column in table.tableColumns}) == first + 3
    assert after.cell(1, first).font.bold == (first == 3)
    assert after.column_dimensions["H"].hidden


def test_a_table_that_cannot_take_the_predictions_is_named(tmp_path):
    page = sheet_with(None, "note")
    page.add_table(Table(displayName="Rows", ref="A1:B6"))
    with pytest.warns(GBFlowWarning, match="beside the table at A1:B6"):
        assert saved(page, tmp_path / "t.xlsx").tables["Rows"].ref == "A1:B6"


@pytest.mark.parametrize(("before", "after"), [("C4:D9", "C4:H9"), ("C:D", "C:H")])
def test_the_predictions_are_inside_a_filter(tmp_path, before, after):
    page = sheet_with()
    page.move_range("A1:B6", rows=3, cols=2)
    page.auto_filter.ref = before
    written = saved(page, tmp_path / "t.xlsx")
    assert written.auto_filter.ref == after
    assert [cell.value for cell in written["E"][3:]] == [ADDED[0], "r1", "r2", "r3", "r4", "r5"]
    book = zipfile.ZipFile(tmp_path / "labelled.xlsx").read("xl/workbook.xml")
    assert b":$H" in book


def test_macros_leave_no_trace(tmp_path):
    sheet_with().parent.save(tmp_path / "t.xlsx")
    link = b'<Relationship Id="m" Type="x/vbaProject" Target="vbaProject.bin"/></Relationships>'
    kind = b'<Default Extension="bin" ContentType="application/vnd.ms-office.vbaProject"/></Types>'
    main_type = b"openxmlformats-officedocument.spreadsheetml.sheet.main"
    plain = zipfile.ZipFile(tmp_path / "t.xlsx")
    with zipfile.ZipFile(tmp_path / "t.xlsm", "w") as book:
        book.writestr("xl/vbaProject.bin", b"")
        for name in plain.namelist():
            part = plain.read(name).replace(main_type, b"ms-excel.sheet.macroEnabled.main")
            part = part.replace(b"</Relationships>", link) if "workbook" in name else part
            book.writestr(name, part.replace(b"</Types>", kind))
    after = zipfile.ZipFile(written_back(tmp_path / "t.xlsm"))
    assert after.namelist() == plain.namelist()
    assert all(after.read(n) == plain.read(n) for n in plain.namelist() if "sheet1" not in n)


def test_an_xls_workbook_keeps_its_zeros(tmp_path):
    packed = (ROOT / "tests/data/zeros.xls.gz").read_bytes()
    (path := tmp_path / "t.xls").write_bytes(gzip.decompress(packed))
    cells = (cell for row in load_workbook(written_back(path)).active for cell in row)
    assert [cell.value for cell in cells if cell.number_format == "00000"] == [41, 7]


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx", "json"])
def test_predict_gives_the_table_back(classify, tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(batches, "BATCH_BYTES", 500)
    monkeypatch.setattr(batches, "MOST_ROWS", 7)
    monkeypatch.setattr(records, "BLOCK", 300)
    frame().to_csv(tmp_path / "t.csv", index=False)
    model = classify(tmp_path / "t.csv", "--label", "kind").folder / "model.h5"
    new = frame().drop(columns="kind").assign(note=["two\nlines"] * 59 + ["café"])
    options = {"csv": {"encoding": "cp1252"}, "json": {"orient": "records"}}.get(suffix, {})
    kind = suffix.replace("xlsx", "excel")
    getattr(new, f"to_{kind}")(path := tmp_path / f"new.{suffix}", index=False, **options)
    assert main(["predict", str(model), str(path), "--out", str(tmp_path / "p")]) == 0
    (written,) = (tmp_path / "p").glob("labelled.*")
    found = getattr(pd, f"read_{kind.replace('json', 'csv')}")(written)
    pd.testing.assert_frame_equal(found.drop(columns=ADDED), new)
    assert list(map(from_text, found["gbflow_label"])) == KINDS


def test_predict_leaves_a_users_own_labelled_file_alone(classify, tmp_path, capsys):
    model = classify(IRIS, "--label", "species").folder / "model.h5"
    own = write_rows(tmp_path / "labelled.csv", [["mine"]])
    assert main(["predict", str(model), str(IRIS), "--out", str(tmp_path)]) == 0
    assert own.read_text() == "mine\n" and "a file of yours" in capsys.readouterr().err
