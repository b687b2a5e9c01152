import pytest
import rispy

from gbflow.data.readers.tables.table import read_table
from gbflow.errors import GBFlowWarning, InputError

RIS = """Provider: a database

TY  - JOUR
TI  - Naïve sleep
in owls
AU  - Ng, A.
AU  - Oz, B.
AB  - They sleep.
AB  - By day.
PY  - 2020/01/02
DO  - https://doi.org/10.1/a
KW  - owls
ER  -
"""
NBIB = """
PMID- 1
DP  - 2020 Jan
TI  - Naïve sleep
      in owls
LID - 10.1/a [doi]
AB  - They sleep.
      By day.
FAU - Ng, A.
AU  - Ng A
FAU - Oz, B.
OT  - owls
"""
WOS = """FN Clarivate Analytics Web of Science
VR 1.0
PT J
AU Ng, A.
   Oz, B.
TI Naïve sleep
   in owls
DE owls
AB They sleep. By day.
PY 2020
DI 10.1/a
ER

EF
"""


def table(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "refs.txt").write_bytes(text.encode(encoding))
    return read_table(tmp_path / "refs.txt", {"label": "decision", **options})


def record(title, *more):
    return "\n".join(["TY  - JOUR", f"TI  - {title}", *more, "ER  - \n\n"])


@pytest.mark.parametrize(
    "text",
    [RIS, NBIB, WOS, RIS.replace("  - ", "\xa0 \u2013 ")],
    ids=["ris", "nbib", "wos", "word"],
)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
def test_each_export_gives_the_same_row(tmp_path, text, encoding, end):
    row = table(tmp_path, text.replace("\n", end), encoding).row(0)
    title, abstract = "Naïve sleep in owls", "They sleep. By day."
    assert row == [title, abstract, "owls", "Ng, A.; Oz, B.", "2020", "", "10.1/a", ""]


@pytest.mark.parametrize(
    "text", [RIS + RIS[:60], RIS.replace("ER  -\n", "") + RIS, RIS + NBIB, RIS + "TI  - A\nER  -\n"]
)
def test_no_record_is_lost_in_silence(tmp_path, text):
    with pytest.raises(InputError, match=r"refs.txt, line \d+"):
        table(tmp_path, text)


def test_only_sure_duplicates_are_merged(tmp_path):
    works = [
        record("Owls.", "DO  - 10.1/a"),
        record("OWLS", "DO  - 10.1/A", "AB  - Asleep."),
        record("Owls", "DO  - 10.1/b", "AB  - Asleep."),
        record("Editorial", "AU  - Ng, A.", "PY  - 2020"),
        record("Editorial", "AU  - Ng, A.", "PY  - 2021"),
        record("Editorial", "AU  - Ng, Ann", "PY  - 2021"),
    ]
    with pytest.warns(GBFlowWarning, match="line 6 repeats line 1"):
        merged = table(tmp_path, "".join(works))
    assert merged.records.tolist() == [1, 3, 4, 5] and merged.row(0)[1] == "Asleep."
    assert len(table(tmp_path, "".join(works), keep_rows=True)) == 6


def test_ris_comes_back_with_the_decisions(tmp_path, classify):
    works = [
        record(
            f"A study of {'owls' if n % 3 else 'bats'} in wood {n}", f"DO  - 10.1/{n}", "ZZ  - mine"
        )
        for n in (*range(30), 0)
    ]
    (tmp_path / "refs.txt").write_text("".join(works))
    (tmp_path / "known.csv").write_text("id,answer\n1,yes\n2,no\n")
    flags = "--label", "decision", "--find", "yes"
    first = classify(tmp_path / "refs.txt", *flags, "--answers", tmp_path / "known.csv")
    back = rispy.load(first.folder / "labelled.ris", encoding="utf-8")
    assert len(back) == 31 and back[5]["unknown_tag"]["ZZ"] == ["mine"]
    assert back[30]["keywords"] == ["gbflow duplicate", "gbflow decision: yes"]
    assert "bats" in next(work for work in back if work.get("notes") == ["gbflow rank: 1"])["title"]
    again = classify(first.folder / "labelled.ris", *flags, out=tmp_path / "again")
    assert again.labels[:2] == ["yes", "no"]
    assert (again.folder / "labelled.ris").read_text() == (
        first.folder / "labelled.ris"
    ).read_text()
