"""Formats' own quirks, the refusal of those that are not read, and the limits."""

import bz2
import gzip
import io
import lzma
import pickle
import sqlite3

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet
from saving import NETWORKS, csv, loaded, network, quietly, table_in, trees, written, zipped

from gbflow import GBFlowWarning, InputError
from gbflow.data.readers import formats
from gbflow.data.readers.files import limits
from gbflow.data.readers.files.source import Source
from gbflow.data.readers.tables import delimited

FRAME = trees(0, 12)[["height", "price", "kind"]]


def workbook(change):
    book = openpyxl.Workbook()
    for row in [["size", "kind"], [1, "oak"], [2.5], [4], [3, "elm"], [7]]:
        book.active.append(row)
    change(book.active)
    return written(book.save)


def database():
    connection = sqlite3.connect(":memory:")
    FRAME.to_sql("trees", connection)
    return connection.serialize()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (database(), "SQLite"),
        (written(FRAME.to_feather), "Feather.*read_feather"),
        (pickle.dumps(FRAME), "pickle"),
        (gzip.compress(b"X\n\0\0\0\3\0\4"), "R data file.*write.csv"),
        (pa.compress(csv(FRAME), "zstd", asbytes=True), "Zstandard.*Unpack"),
        (FRAME.to_html().encode(), "HTML"),
        (FRAME.to_xml(parser="etree").encode("utf-16"), "XML"),
        (b"| x | kind |\n| --- | --- |\n| 1 | a |\n", "Markdown"),
        (b"digraph trees {\n a -> b\n}", "Graphviz"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word"),
        (
            b"\0rees".join(zipped({"trees": "1"}).rsplit(b"trees", 1)),
            "damaged",
        ),  # a file of no name
        (zipped({"a.csv": "1", "b.csv": "2"}), "archive with the files a.csv, b.csv"),
        (NETWORKS["gml"](network(0, str)), "a network in GML, not a table.*--edges"),
        (NETWORKS["node-link"](network(0, str)), "is a network"),
        (b'{"a": 1, "b": 2}', "neither records nor nodes"),
        (b'{"x": 1}\n{"x": 2,}\n', "line 2: this is not valid JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(content, name, tmp_path):
    with pytest.raises(InputError, match=name):
        table_in(tmp_path, content)


def test_a_new_format_is_one_entry(tmp_path, monkeypatch):
    def read(source):
        return delimited.read(Source(source.path).holding(source.content[::-1]))

    backwards = formats.Format("backwards", lambda source: source.content.endswith(b"x"), read)
    monkeypatch.setattr(formats, "FORMATS", {"backwards": backwards} | formats.FORMATS)
    assert table_in(tmp_path, "x,kind\n1,a\n2,b\n"[::-1]).texts(1) == ["a", "b"]


def test_keel_and_sparse_arff(tmp_path):
    keel = (
        "@relation t\n@attribute x real[0.0,9.0]\n@attribute grade{1,2}\n@attribute kind {a, b}\n"
        "@inputs x, grade\n@outputs kind\n@data\n1.5, 1, a\n<null>, 2, b\n{0 4, 2 'b'}\n{}\n"
    )
    assert [table_in(tmp_path, keel).row(row) for row in range(4)] == [
        *(["1.5", "1", "a"], ["", "2", "b"], ["4", "1", "b"], ["0", "1", "a"])
    ]
    assert loaded(tmp_path, keel).column_notes["grade"] == "2 categories"


def test_nested_records_become_columns(tmp_path):
    lines = '{"at": {"x": 1, "y": 2}, "v": [1, 2], "kind": "a"}\n{"at": {"x": "3"}, "v": [3, 4.5]}'
    table = table_in(tmp_path, lines)
    assert (table.names, table.texts(0)) == (["at.x", "at.y", "v", "kind"], ["1", "3"])


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
def test_numpys_header(separator, tmp_path):
    header = "made up, for a test\n" + separator.join(["kind", "x", "y"])
    content = written(lambda s: np.savetxt(s, np.eye(3), "%d", separator, header=header))
    table = table_in(tmp_path, content)
    assert (table.find("kind", "label"), table.names[1:], len(table)) == (0, ["x", "y"], 3)


def test_stray_quotes_are_refused_but_prose_of_several_lines_is_not(tmp_path):
    with pytest.raises(InputError, match="line 2: a quotation mark"):
        table_in(tmp_path, 'x,kind,note\n1,a,"Big one\n2,b,the end"\n3,,fine\n')
    table = table_in(tmp_path, 'x,kind,note\n1,a,"Hi,\nwell, then, yes\nso, so, long"\n\n2,b,no\n')
    assert (table.lines.tolist(), table.records.tolist()) == ([2, 6], [2, 4])


def test_a_decimal_comma_among_commas_is_not_taken_for_row_names(tmp_path):
    with pytest.raises(InputError, match="3 cells, where the header has 2"):
        table_in(tmp_path, "x,kind\n10,09,a\n12,91,b\n")


def test_a_merged_cell_counts_for_each_of_its_rows(tmp_path):
    table = table_in(tmp_path, workbook(lambda sheet: sheet.merge_cells("B2:B4")))
    assert table.texts(1) == ["oak", "oak", "oak", "elm", ""]


def test_formulas_without_values_are_pointed_out(tmp_path):
    with pytest.warns(GBFlowWarning, match="1 formulas have no stored values.*row 3, column 1"):
        table_in(tmp_path, workbook(lambda sheet: sheet.cell(3, 1, "=A2*2")))


def test_formatting_in_the_last_cell_costs_nothing_but_a_value_there_is_refused(tmp_path):
    def formatted(sheet):
        sheet["XFD1048576"].number_format = "0.00"

    with quietly():
        assert len(table_in(tmp_path, workbook(formatted))) == 5
    with pytest.raises(InputError, match="cells of a sheet"):
        table_in(tmp_path, workbook(lambda sheet: sheet.cell(1_048_576, 16_384, 1)))


def test_a_missing_label_column_can_be_started_unless_it_is_misspelt(tmp_path):
    with pytest.warns(GBFlowWarning, match="start unlabelled"):
        assert loaded(tmp_path, csv(FRAME), label="topic", new_label=True).classes == []
    with pytest.raises(InputError, match="Did you mean 'kind'"):
        loaded(tmp_path, csv(FRAME), label="knid", new_label=True)


def repeating_parquet(stream):
    parquet.write_table(pa.table({"x": ["long " * 200] * 500, "kind": ["a", "b"] * 250}), stream)


LONG = b"x,kind\n" + b"1,a\n2,b\n" * 30_000


@pytest.mark.parametrize(
    ("unit", "content"),
    [
        *(("bytes", pack(LONG)) for pack in (gzip.compress, bz2.compress, lzma.compress)),
        ("bytes", zipped({"t.csv.gz": gzip.compress(LONG)})),
        ("bytes", written(repeating_parquet)),
        ("rows", LONG),
        ("rows", b'{"kind": "a"}\n' * 60_000),
        ("rows", b'[["x", "kind"]' + b', [1, "a"]' * 60_000 + b"]"),
        ("rows", written(pd.read_csv(io.BytesIO(LONG)).to_parquet)),
        ("cells", LONG),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_limit_acts_before_the_cells_are_read(unit, content, tmp_path, monkeypatch):
    monkeypatch.setitem(limits.LIMITS, unit, 50_000)
    for parser in ("pyarrow.csv.read_csv", "pyarrow.parquet.ParquetFile.read", "json.JSONDecoder"):
        monkeypatch.setattr(parser, None)
    with pytest.raises(InputError, match=f"{unit} are more than the limit of 50,000"):
        table_in(tmp_path, content)


def test_the_lines_within_a_cell_do_not_count_as_rows(tmp_path, monkeypatch):
    monkeypatch.setitem(limits.LIMITS, "rows", 100)
    rows = "".join(f'"{row}' + "\nmore" * 30 + '",a\n' for row in range(90))
    assert len(table_in(tmp_path, "note,kind\n" + rows)) == 90


def test_a_matrix_is_measured_by_its_header(tmp_path, monkeypatch):
    features = written(lambda stream: np.savez_compressed(stream, np.zeros((12, 101))))
    monkeypatch.setitem(limits.LIMITS, "feature columns", 100)
    monkeypatch.setattr(np.lib.format, "read_array", None)
    monkeypatch.setattr(np.lib.npyio.NpzFile, "__getitem__", None)
    with pytest.raises(InputError, match="101 feature columns"):
        loaded(tmp_path, csv(FRAME), features=features)


@pytest.mark.parametrize("header", [["note"], ["Your comment"], []])
@pytest.mark.parametrize("options", [{"new_label": True}, {"label": "note"}])
def test_a_file_of_sentences_is_one_column(header, options, tmp_path):
    sentences = ["My card is lost, or it was stolen", "Hello", "Well, no, thanks", "Where is it?"]
    table = table_in(tmp_path, "\n".join(header + sentences * 2) + "\n\n", **options)
    assert (table.names[0], table.texts(0)) == ((header or ["1"])[0], sentences * 2)
