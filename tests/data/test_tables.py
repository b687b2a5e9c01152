"""However a table was saved, it reads as the clean file does, or the message names the doubt."""

import csv
import datetime
import gzip

import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import write_rows

from gbflow import GBFlowWarning, InputError
from gbflow.data.columns import numbers
from gbflow.data.readers.files import limits
from gbflow.runs.datasets.user_data import load_user_data

HEADER = ["id", "length", "weight", "colour", "seen", "kind"]
ROWS = [
    [
        f"{i:03}",
        f"{1 + i * 0.25}",
        str(900 + 37 * i**2),
        ["grün", "red"][i % 2],
        f"2024-03-{2 * i + 1:02}",
        kind,
    ]
    for i, kind in enumerate(["été", "hiver", "", "", "été", "", "", "hiver", "", "", "", ""])
]
CLEAN = "\n".join(",".join(row) for row in [HEADER, *ROWS]) + "\n"


def load(path, **options):
    return load_user_data({"data": {"table": str(path), "label": "kind"} | options, "columns": {}})


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, **options)

    return read


def assert_same(found, clean):
    assert (found.ids, found.classes) == (clean.ids, clean.classes)
    assert np.array_equal(found.codes, clean.codes)
    assert np.array_equal(found.points, clean.points)


def changed(column, change, separator=";"):
    rows = [[change(c) if i == column else c for i, c in enumerate(row)] for row in ROWS]
    return "\n".join(separator.join(row) for row in [HEADER, *rows])


VARIANTS = {
    **{
        e: CLEAN.encode(e)
        for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{f"separator {s!r}": CLEAN.replace(",", s) for s in (";", "\t", "|", ", ", " ; ")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Survey, spring 2024\n\n" + CLEAN,
    "padded title": "kind,,,,,\n,,,,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n"),
    "empty columns": "\n".join(f",{line},," for line in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("\n006", "\n" + ",".join(HEADER) + "\n006"),
    "header case": CLEAN.replace("kind", " KIND ").replace("id,", "Id,", 1),
    "class case": CLEAN.replace("hiver", "hiver ", 1).replace("15,hiver", "15,HIVER"),
    "no last cell": CLEAN.replace(",\n", "\n"),
    "question marks": CLEAN.replace(",\n", ",?\n"),
    "NA": CLEAN.replace(",\n", ",NA\n"),
    "decimal comma": changed(1, lambda cell: cell.replace(".", ",")),
    "quoted decimal comma": changed(1, lambda cell: f'"{cell.replace(".", ",")}"', ","),
    "thousands": changed(2, lambda cell: f"{int(cell):,}"),
    "currency": changed(2, lambda cell: f"€ {int(cell):_}".replace("_", "\u202f")),
    "day first": changed(4, lambda cell: "/".join(cell.split("-")[::-1])),
    "month first": changed(4, lambda cell: f"3/{cell[-2:]}/2024"),
    "month name": changed(4, lambda cell: f"{cell[-2:]} Mar 2024"),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_reads_as_the_clean_file(name, read):
    assert_same(read(VARIANTS[name]), read(CLEAN))


def test_the_clean_file(read):
    data = read(CLEAN)
    assert data.ids[:2] == ["000", "001"]
    assert data.classes == ["hiver", "été"]
    assert data.codes[:3].tolist() == [1, 0, -1]
    notes = [data.column_notes[name] for name in HEADER]
    assert notes == ["the id", "numbers", "numbers", "2 categories", "dates", "the label"]


@pytest.mark.parametrize("title", ["", "Survey\n"])
def test_without_a_header_columns_go_by_number(read, title):
    assert_same(read(title + CLEAN.partition("\n")[2], label=6, id=1), read(CLEAN))
    assert_same(read(title + CLEAN, label=-1), read(CLEAN))


def test_columns_lined_up_with_spaces(read):
    data = read("1.5   2  a\n 2.5\t\t3 b\n3.5  1   ?\n", label=3)
    assert data.codes.tolist() == [0, 1, -1]
    assert data.points.shape == (3, 2)


def test_xlsx_and_parquet(read, tmp_path):
    typed = [
        [i, float(a), int(b), c, datetime.date.fromisoformat(d), k or None]
        for i, a, b, c, d, k in ROWS
    ]
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Data")
    for row in [["Survey"], [], HEADER, *typed]:
        sheet.append(row)
    sheet["A5"], sheet["A5"].number_format = 1, "000"
    book.save(tmp_path / "table.xlsx")
    pd.DataFrame(typed, columns=HEADER).to_parquet(tmp_path / "table.parquet")
    for name in ("table.xlsx", "table.parquet"):
        assert_same(load(tmp_path / name), read(CLEAN))


def test_cells_may_hold_separators_quotes_and_line_ends(tmp_path):
    ids = ["a,b", 'say "x"', "two\nlines"]
    rows = [["id", "x", "kind"], *zip(ids, [1, 2, 4], "ab ", strict=True)]
    assert load(write_rows(tmp_path / "t.csv", rows, quoting=csv.QUOTE_ALL)).ids == ids


def test_a_guessed_code_page_is_shown_and_can_be_named(read):
    text = "x,kind\n1,кошка\n2,собака\n4,\n"
    with pytest.warns(GBFlowWarning, match="--encoding"):
        assert read(text.encode("cp1251")).classes == ["кошка", "собака"]
    assert read(text.encode("cp1251"), encoding="cp1251").classes == ["кошка", "собака"]


@pytest.mark.parametrize(
    ("content", "message", "remedy"),
    [
        ("x;kind\n1,234;a\n12;b\n", "line 2.*'1,234'.*--decimal", {"decimal": ","}),
        ("x,kind\n01/02/2024,a\n03/02/2024,b\n", "line 2.*--dates", {"dates": "dmy"}),
        ("kind,x,kind\na,1,c\nb,2,d\n", "columns 1 and 3", {"label": 3}),
    ],
)
def test_an_ambiguity_is_named_and_a_flag_settles_it(read, content, message, remedy):
    with pytest.raises(InputError, match=message):
        read(content)
    assert len(read(content, **remedy).codes) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("x,kind\n", "no rows"),
        ("x,kind\n1,a\n2,3,b\n", "line 3: 3 cells"),
        ('x,kind\n1,a\n2,"b\n3,c\n', "line 3: a quotation mark"),
        ("x,knid\n1,a\n2,b\n", "Did you mean 'knid'"),
        ("1,a\n2,b\n", "no header row"),
        ("x,kind\n1,a\n1,b\n", "no column to learn from"),
        ("x,kind\n" + "".join(f"1,{i / 7}\n" for i in range(200)), "GBFRegressor"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1", "a picture"),
        (b"\x01\x02\0\0\0\x03\0\0", "not text"),
        (gzip.compress(CLEAN.encode())[:40], "cut short"),
        (b"PK\x03\x04 cut off", "cut short"),
        ("x,kind\n1,été\n2,été\n".encode() + b"3,\xff\n", "line 4: this is not utf-8"),
        (b"PAR1\0 cut off", "Parquet"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "not a readable workbook"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_bad_file_is_refused_by_name(read, content, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read(content)


def test_what_is_past_a_limit_is_refused(read, monkeypatch):
    with pytest.raises(InputError, match="limit of 20,000"):
        read("," * 30_000 + "kind\n")
    monkeypatch.setitem(limits.LIMITS, "bytes", 10_000)
    with pytest.raises(InputError, match="limit of 10,000"):
        read(gzip.compress(b"1,a\n" * 100_000))


@pytest.mark.parametrize(
    ("labels", "options", "classes", "codes"),
    [
        (["-1", "+1", "", "+1"], {}, ["-1", "+1"], [0, 1, -1, 1]),
        (["1", "1.0", "02", "2"], {}, ["1", "02", "2"], [0, 0, 1, 2]),
        (["-1", "0", "1", "-1"], {"unlabeled": ["-1"]}, ["0", "1"], [-1, 0, 1, -1]),
        (["NA", "EU", "", "None"], {}, ["EU", "NA", "None"], [1, 0, -1, 2]),
        (["a", "A", "", ""], {"exact_classes": True}, ["A", "a"], [1, 0, -1, -1]),
    ],
)
def test_classes_come_back_as_typed(read, labels, options, classes, codes):
    data = read("x,kind\n" + "".join(f"{i},{c}\n" for i, c in enumerate(labels)), **options)
    assert (data.classes, data.codes.tolist()) == (classes, codes)


def test_a_likely_marker_gets_a_hint(read):
    with pytest.warns(GBFlowWarning, match="--unlabeled=-1"):
        assert read("x,kind\n1,0\n2,1\n3,-1\n4,-1\n").classes == ["-1", "0", "1"]


def test_useless_columns_are_set_aside_and_no_row_is_dropped(read):
    lines = [
        f"{i},note {i},7,{'?' if i == 3 else i**2 % 7},{i % 3},{'ab'[i % 2]}" for i in range(20)
    ]
    text = "serial,remark,same,gappy,code,kind\n" + "\n".join(lines)
    data = read(text)
    aside = [name for name, note in data.column_notes.items() if note.startswith("set aside")]
    assert aside == ["remark", "same"]
    assert data.column_notes["serial"] == "the id"
    assert "1 missing" in data.column_notes["gappy"]
    assert data.points.shape == (20, 2)
    forced = read(text, numeric=["serial"], categorical=["code"], ignore=["gappy"])
    assert forced.points.shape == (20, 4)


def test_a_row_of_totals_is_pointed_out(read):
    with pytest.warns(GBFlowWarning, match="line 14 \\('Total' looks like a summary"):
        read(CLEAN + "Total,30,30000,,,\n")


def test_a_typing_error_among_numbers_is_pointed_out(read):
    with pytest.warns(GBFlowWarning, match="line 3, column 'length': '1.2x'"):
        read(CLEAN.replace("1.25", "1.2x"))


@pytest.mark.parametrize(
    ("text", "decimal", "value"),
    [
        ("1,234", ".", 1234),
        ("1,234", ",", 1.234),
        ("1.234", ",", 1234),
        ("1.234,5", ".", 1234.5),
        ("1,234,567", ",", 1234567),
        ("0.125", ",", 0.125),
        ("(12.5)", ".", -12.5),
        ("−1,5e3", ".", -1500),
        ("１．５-", ".", -1.5),
        ("45 %", ".", 45),
        ("1.2.3", ".", None),
    ],
)
def test_numbers(text, decimal, value):
    assert numbers.parse(text, decimal) == value
