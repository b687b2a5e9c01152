"""For any table, labelled.* less gbflow's columns is what the user gave, to another's reader."""

import csv
import gzip
import io
import random
import zipfile
from datetime import datetime
from xml.sax.saxutils import escape

import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from openpyxl import Workbook, load_workbook
from pyarrow import parquet
from writing_back import ADDED, written_back

from gbflow.runs.reports.outputs.labelled import records, typed

TEXTS = [
    "oak",
    "  padded ",
    "007",
    "- $6.82",
    "-1e-05",
    "a,b;c|d",
    'a "b"',
    "café",
    "<&>",
    "x\ny",
    "",
]
FORMULAS = ["=1+1", "@a", "-a", "+A1", ' =b,"c"']
NAMES = ["tag", "tag", "", " size ", "Größe", "a, b", "gbflow_notes"]
STALE = [*ADDED, "gbflow_rank", "gbflow_label"]
seeded = pytest.mark.parametrize("seed", range(12))


def any_table(draw, names=NAMES, stale=STALE, makers=("text", "number", "date")):
    """Its rows, the header first. Some columns are from an earlier run."""
    make = {
        "text": lambda: draw.choice(TEXTS + FORMULAS),
        "number": lambda: draw.choice([draw.randint(-9, 9) / 4, None]),
        "date": lambda: datetime(2020, 1, draw.randint(1, 28)),
    }
    header = draw.sample(names, 3) + draw.sample(stale, draw.choice([0, 0, len(stale) - 1]))
    draw.shuffle(header)
    kinds = [make[draw.choice(makers)] for _ in header]
    rows = [[f"r{row}", row, *(kind() for kind in kinds)] for row in range(draw.randint(8, 20))]
    return [["id", "count", *header], *rows]


def with_title_and_total(draw, rows):
    blank = [None] * (len(rows[0]) - 2)
    total = ["Total", sum(row[1] for row in rows[1:]), *blank]
    return [["A title"], []] * draw.randint(0, 1) + rows + [total] * draw.randint(0, 1)


def filled(rows, less=()):
    return [{i: c for i, c in enumerate(r) if c not in ("", None) and i not in less} for r in rows]


def own_cells(rows):
    header = next(row for row in rows if list(row[:1]) == ["id"])
    return filled([c for i, c in enumerate(row) if header[i] not in STALE] for row in rows)


def assert_labelled(rows):
    header, *body = rows[[list(row[:1]) for row in rows].index(["id"]) :]
    assert sorted(name for name in header if name in STALE) == sorted(ADDED)
    labels = [row[header.index("gbflow_label")] or "" for row in body]
    assert labels == [row[0].replace("Total", "") for row in body]


@pytest.mark.parametrize("seed", range(100))
def test_delimited_text(tmp_path, monkeypatch, seed):
    draw = random.Random(seed)
    monkeypatch.setattr(records, "BLOCK", draw.choice([64, 2**20]))
    rows, separator = with_title_and_total(draw, any_table(draw)), draw.choice(",;\t|")
    quoting, end = draw.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), draw.choice(["\n", "\r\n"])
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=end).writerows(rows)
    encoding = draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    pack = draw.choice([bytes, gzip.compress])
    (path := tmp_path / "t.csv").write_bytes(pack(text.getvalue().encode(encoding)))

    content = written_back(path).read_bytes().decode("utf-8-sig")
    before, after = (
        list(csv.reader(io.StringIO(each, newline=""), delimiter=separator))
        for each in (text.getvalue(), content)
    )
    assert own_cells(after) == own_cells([["'" * (c in FORMULAS) + c for c in r] for r in before])
    assert content.endswith(end) and ("\r" in content) == ("\r" in end)
    assert_labelled(after)


def save_xlsx(path, sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.sheet_state = "hidden" if title == "private" else "visible"
        for row in rows:
            page.append(row)
        for cell in (cell for row in page for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    book.active = 1
    book.save(path)


def save_ods(path, sheets):
    def cell(value):
        kind, name = {str: ("string", "string-"), datetime: ("date", "date-")}.get(
            type(value), ("float", "")
        )
        shown = escape(value.isoformat() if kind == "date" else str(value), {'"': "&quot;"})
        said = f'office:value-type="{kind}" office:{name}value="{shown}"'
        if kind == "string":
            said, shown = 'office:value-type="string"', shown.replace("\n", "</text:p><text:p>")
        filled = f"<table:table-cell {said}><text:p>{shown}</text:p></table:table-cell>"
        return "<table:table-cell/>" if value in ("", None) else filled

    def sheet(title, rows):
        lines = (
            f"<table:table-row>{''.join(map(cell, r or ['']))}</table:table-row>" for r in rows
        )
        named = f'table:name="{title}" table:style-name="{title}"'
        return f"<table:table {named}>{''.join(lines)}</table:table>"

    style = (
        '<style:style style:name="private"><style:table-properties table:display="false"/>'
        "</style:style>"
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        body = style + "".join(map(sheet, sheets, sheets.values()))
        book.writestr("content.xml", f"<office:document-content>{body}</office:document-content>")


@seeded
@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_workbooks(tmp_path, seed, suffix):
    draw = random.Random(seed)
    rows = with_title_and_total(draw, any_table(draw))
    save = save_xlsx if suffix == "xlsx" else save_ods
    save(path := tmp_path / f"t.{suffix}", {"private": [["=1+1"]], "rows": rows})
    book = load_workbook(written_back(path))
    assert [page.sheet_state for page in book] == ["hidden", "visible"]
    assert (book.active.title, book["private"]["A1"].data_type) == ("rows", "s")
    after = list(book["rows"].values)
    # In a sheet, a column that is no longer needed is emptied, and none moves.
    ours = {i for row in (*rows, *after) for i, cell in enumerate(row) if cell in STALE}
    assert filled(after, ours) == filled(rows, ours)
    assert_labelled(after)


def any_frame(seed, **options):
    header, *rows = any_table(random.Random(seed), ["a", "B", "c_1"], STALE[:-1], **options)
    return pd.DataFrame(rows, columns=header)


def assert_same_frames(before, after):
    assert [name for name in after if name in STALE] == ADDED
    assert after["gbflow_label"].tolist() == before["id"].tolist()
    own = [name for name in before if name not in STALE]
    pd.testing.assert_frame_equal(after.drop(columns=ADDED), before[own])


@seeded
def test_parquet(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(typed, "CELLS_AT_ONCE", 20 + 5 * seed)
    frame = any_frame(seed).astype({"count": "int8", "a": "category"})
    frame["vector"] = [[row, 0.5] for row in range(len(frame))]
    parquet.write_table(pa.table(frame), path := tmp_path / "t.parquet", row_group_size=6)
    assert_same_frames(pd.read_parquet(path), pd.read_parquet(written_back(path)))


@seeded
def test_spss(tmp_path, seed):
    described = {
        "variable_value_labels": {"count": {1.0: "één", 2.0: "refused"}},
        "missing_ranges": {"count": [{"lo": 2.0, "hi": 2.0}]},
    }
    path, shown = tmp_path / "t.sav", {"variable_format": {"count": "F3.0"}}
    pyreadstat.write_sav(any_frame(seed), path, column_labels={"a": "Ask"}, **shown, **described)
    (before, _), (after, kept) = (
        pyreadstat.read_sav(each, user_missing=True) for each in (path, written_back(path))
    )
    assert_same_frames(before, after)
    assert {key: getattr(kept, key) for key in described} == described
    assert kept.column_names_to_labels["a"] == "Ask"
    assert kept.original_variable_types["count"] == "F3.0"


@seeded
def test_stata(tmp_path, seed):
    frame = any_frame(seed).assign(kind=lambda rows: pd.Categorical(rows["count"].mod(2).map(str)))
    frame = frame.astype({"count": "int32"}).dropna(axis=1, how="all")
    frame.to_stata(path := tmp_path / "t.dta", write_index=False, version=(114, 117, 118)[seed % 3])
    assert_same_frames(pd.read_stata(path), pd.read_stata(written_back(path)))
