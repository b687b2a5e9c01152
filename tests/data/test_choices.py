"""Choices of format, sheet and code page are right or told."""

import io
import re
import zipfile
from pathlib import Path

import h5py
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from saving import TABLES, csv, loaded, ods, quietly, table_in, written, zipped

from gbflow import GBFlowWarning, InputError
from gbflow.cli.main import main
from gbflow.data.readers.tables import separators


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("OFXHEADER:100\nDATA:OFXSGML\n\n<OFX>\n<STMTTRN>\n", "OFX"),
        ('<?xml version="1.0"?>\n<?OFX VERSION="211"?>\n<OFX>\n', "OFX"),
        ("% made up\n@article{a1,\n  title = {Moss},\n}\n", "BibTeX"),
        ("BEGIN:VCARD\nFN:Ann\nEND:VCARD\n", "vCard"),
        ("BEGIN:VCALENDAR\nBEGIN:VEVENT\n", "iCalendar"),
        ('<trees xmlns="x">\n<tree kind="oak"/>\n', "XML"),
        ("<!-- saved -->\n<html><table>", "HTML"),
        ("-" * 70 + "\nPRAGMA foreign_keys=OFF;\nCREATE TABLE IF NOT EXISTS t (x);\n", "SQL"),
        ("- text: Hello\n  kind: oak\n", "YAML"),
        ("x,kind\n1,oak\n2,elm\0\n", "line 3 has a zero byte"),
        ("@read1\nACGT\n+\nIIII\n", "FASTQ"),
        ("dn: cn=a,dc=b\ncn: Ann\nmail: a@b\n\n" * 4, "several lines.*'dn:', 'cn:', 'mail:'"),
        (":20:START\n" + ":61:2401D3,50\n:86:Shop\n:62F:C1,00\n" * 3, "several lines"),
        ("RT Journal\nA1 Ash, A.\nT1 Moss\nYR 2020\n\n" * 3, "several lines"),
    ],
)
def test_other_formats_are_never_read_line_by_line(text, name, tmp_path):
    with pytest.raises(InputError, match=name):
        table_in(tmp_path, text, new_label=True)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("text\n" + "".join(f"{who}: well then\n" for who in "ABCACBABCBAC"), {}),
        ("step,x\n" + "Q1: age,1\nQ2: sex,2\nQ3: job,3\n" * 4, {}),
        ("text\n" + "Who: me\nWhen: just now\nWhere: over there by it\n" * 4, {"header": True}),
    ],
)
def test_rows_that_start_like_fields_are_still_rows(text, options, tmp_path):
    assert len(table_in(tmp_path, text, new_label=True, **options)) == 12


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1250", "Částka Účel Běžný"),
        ("cp1250", "Łódź Gdańsk"),
        ("cp1252", "Gestão indisponível"),
        ("cp1252", "12°C 5µg £3"),
        ("cp1254", "Yağmurlu Güneşli Açık"),
        ("cp1255", "שלום עולם"),
        ("gbk", "北京 上海"),
        ("shift_jis", "東京 大阪 さくら"),
        ("big5", "臺北 高雄"),
        ("euc_kr", "서울 부산"),
    ],
)
def test_the_code_page_of_a_short_file_is_found_and_shown(encoding, words, tmp_path):
    text = "note,kind\n" + "".join(f"{'far ' * 30},{word}\n" for word in words.split())
    with pytest.warns(GBFlowWarning, match=f"giving '{words.split()[0]}'"):
        assert table_in(tmp_path, text.encode(encoding)).texts(1) == words.split()


def test_japanese_in_seven_bits_is_not_taken_for_ascii(tmp_path):
    assert table_in(tmp_path, "x,kind\n1,がぎ\n".encode("iso2022_jp")).texts(1) == ["がぎ"]


def book(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(workbook.save)


TREES = [["height", "kind"], [6.5, "oak"], [12, "elm"]]


@pytest.mark.parametrize(("rows", "read"), [(TREES, "New"), ([["note", "kind"], "ab"], "Old")])
def test_a_second_sheet_with_the_label_column_is_told(rows, read, tmp_path):
    content = book(New=[["Survey", "of", "trees"], *map(list, rows)], Old=TREES, About=[["Notes"]])
    with pytest.warns(GBFlowWarning, match=f"sheets New, Old, each.*'{read}' was read"):
        table_in(tmp_path, content)


def test_a_codebook_is_no_rival_but_a_label_given_by_number_settles_nothing(tmp_path):
    codebook = [["name", "meaning"], ["kind", "the species"], ["height", 2]]
    with quietly():
        assert table_in(tmp_path, book(Codes=codebook, Data=TREES)).layout.sheet == "Data"
    with pytest.warns(GBFlowWarning, match="sheets Data, Sums"):
        table_in(tmp_path, book(Data=TREES, Sums=[["rows", 2]]), label=2)


def test_nodes_beside_a_matrix_of_them_are_no_codebook(tmp_path):
    nodes, matrix = [["id", "kind"], "ax", "by", "cx"], [" abc", "a011", "b101", "c110"]
    content = book(Nodes=map(list, nodes), Links=map(list, matrix))
    with pytest.warns(GBFlowWarning, match="'Nodes' was read"):
        table_in(tmp_path, content, label=2)


def test_leading_zeros_are_kept_in_ods_and_xls(tmp_path):
    archive = zipfile.ZipFile(io.BytesIO(ods(pd.DataFrame({"id": [41, 7], "kind": ["a", "b"]}))))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    shown = r'value="\1"><text:p>00\1</text:p></table:table-cell>'
    parts["content.xml"] = re.sub(r'value="(\d+)"/>', shown, parts["content.xml"])
    assert table_in(tmp_path, zipped(parts)).texts(0) == ["0041", "007"]
    xls = Path(__file__).with_name("zeros.xls.gz").read_bytes()  # 41 and 7, formatted as 00000
    assert table_in(tmp_path, xls).texts(0) == ["00041", "00007"]


@pytest.mark.parametrize("texts", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_any_encoding_of_parquet_is_read(texts, tmp_path):
    cells = {"x": [1.5, 2.0], "n": [3, 4], "kind": ["oak", None]}
    encodings = {"x": "BYTE_STREAM_SPLIT", "n": "DELTA_BINARY_PACKED", "kind": texts}
    options = {"use_dictionary": False, "column_encoding": encodings}
    content = written(lambda stream: parquet.write_table(pa.table(cells), stream, **options))
    assert table_in(tmp_path, content).row(0) == ["1.5", "3", "oak"]


@pytest.mark.parametrize("kind", [pa.date32(), pa.timestamp("us", "UTC")], ids=str)
def test_a_databases_infinite_date_is_a_gap(kind, tmp_path):
    seen = pa.array([0, None, 2 ** (kind.bit_width - 1) - 1], kind)
    table = pa.table({"seen": seen, "kind": list("abc")})
    texts = table_in(tmp_path, written(lambda s: parquet.write_table(table, s))).texts(0)
    assert [text[:10] for text in texts] == ["1970-01-01", "", ""]


@pytest.mark.parametrize("save", [csv, TABLES["parquet"], TABLES["json lines"]])
def test_a_list_of_one_label_means_the_same_in_each_format(save, tmp_path):
    frame = pd.DataFrame({"x": [1, 5, 2], "kind": [["l'été"], ['6" oak'], []]})
    data = loaded(tmp_path, save(frame))
    assert (data.classes, data.codes.tolist()) == (["l'été", '6" oak'], [0, 1, -1])


def test_a_total_in_parquet_is_told(tmp_path):
    frame = pd.DataFrame({"id": [*"abcde", "Total"], "x": [3, 9, 4, 7, 8, 31], "kind": None})
    frame["y"] = [1.5, 2.25, 7, 3, 4, 17.75]
    with pytest.warns(GBFlowWarning, match="row 6.*Total"):
        assert len(table_in(tmp_path, written(frame.to_parquet))) == 6


def test_a_class_that_differs_by_a_full_stop_is_told(tmp_path):
    with pytest.warns(GBFlowWarning, match="'oak' and 'oak.' were taken as two"):
        loaded(tmp_path, "x,kind\n1,oak\n5,oak.\n2,elm\n")


def test_a_curly_apostrophe_makes_no_new_category(tmp_path):
    rows = "town,kind\n" + "l'Aquila,a\nl’Aquila,\nRome,b\n" * 4
    assert loaded(tmp_path, rows).column_notes["town"] == "2 categories"


def test_a_loom_file_is_named(tmp_path):
    with h5py.File(stream := io.BytesIO(), "w") as file:
        file.create_group("col_attrs")
    with pytest.raises(InputError, match="is a loom file"):
        table_in(tmp_path, stream.getvalue())


def test_a_zarr_store_is_named(tmp_path, capsys):
    (tmp_path / "cells.zarr").mkdir()
    (tmp_path / "cells.zarr/.zgroup").touch()
    assert main(["classify", str(tmp_path / "cells.zarr"), "--label", "kind", "--out", "x"]) == 1
    assert "is a Zarr store" in capsys.readouterr().err


def test_json_with_a_list_on_each_line_is_a_table(tmp_path):
    assert table_in(tmp_path, '["x", "kind"]\n[1, "a, b"]\n').row(0) == ["1", "a, b"]
    assert table_in(tmp_path, "[1, 2]\ta\n[3, 4]\ta\n", label=2).row(0) == ["[1, 2]", "a"]


def test_excels_formulas_for_text_are_unwrapped(tmp_path):
    table = table_in(tmp_path, '="id",="kind"\n="007","=""oak"""\n')
    assert (table.names, table.row(0)) == (["id", "kind"], ["007", "oak"])


def test_a_header_may_end_in_a_separator_but_a_cell_below_that_is_told(tmp_path):
    with quietly():
        assert table_in(tmp_path, "x,kind,\n1,a\n2,b\n").names == ["x", "kind"]
    with pytest.warns(GBFlowWarning, match="fewer than 3 cells"):
        table_in(tmp_path, "x,kind,\n1,a\n2,5,b\n3,b\n")


def test_too_long_a_cell_is_not_blamed_on_a_quotation_mark(tmp_path, monkeypatch):
    monkeypatch.setattr(separators, "LONGEST_CELL", 50)
    with pytest.raises(InputError, match="line 4: a cell is longer than the limit of 50"):
        table_in(tmp_path, 'x,kind\n"1\n2",a\n' + "long" * 20 + ",b\n")


def test_cytoscapes_edges_have_both_ends_in_one_cell(tmp_path):
    nodes = "name,kind\nIL6 (human),a\nTNF,b\nFOS,\n"
    edges = "SUID,name,weight\n90,IL6 (human) (interacts with) TNF,2\n91,TNF (pp) FOS,3\n"
    adjacency = loaded(tmp_path, nodes, edges=edges).adjacency.toarray()
    assert adjacency.tolist() == [[0, 2, 0], [2, 0, 3], [0, 3, 0]]


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("gbflow.data.readers.tables.delimited._count", "out of memory while reading.*folder"),
        ("gbflow.cli.classify.prepare", "out of memory. Use fewer rows"),
    ],
)
def test_running_out_of_memory_names_the_file(step, message, tmp_path, monkeypatch, capsys):
    def exhausted(*arguments):
        raise MemoryError

    monkeypatch.setattr(step, exhausted)
    monkeypatch.chdir(tmp_path)
    Path("trees.csv").write_bytes(csv(pd.DataFrame(TREES[1:], columns=TREES[0])))
    assert main(["classify", "trees.csv", "--label", "kind", "--out", "out"]) == 1
    told = capsys.readouterr().err
    assert re.search(f"trees.csv: {message}", told) and "GBFLOW_COLUMN_MB" not in told
