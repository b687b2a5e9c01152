"""SPSS, Stata and SAS files."""

from datetime import date
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from saving import csv, loaded, quietly, statistical, written

from gbflow import GBFlowWarning, InputError
from gbflow.data.readers.new_rows import read_new_rows
from gbflow.data.readers.tables.table import read_table

CODED = pd.DataFrame(
    {
        "age": [31.5, 99, 45, 27, 62, 50],
        "soil": [1.0, 2, 3, 1, 2, 3],
        "seen": [date(2024, 3, day) for day in (1, 9, 14, 20, 25, 30)],
        "kind": [1, 2, 9, np.nan, 1, 3],
    }
)
LABELS = {"soil": {1: "clay", 2: "sand", 3: "Löss"}, "kind": {1: "oak", 2: "elm", 9: "not asked"}}
PLAIN = CODED.assign(
    age=CODED.age.replace(99, np.nan),
    soil=CODED.soil.map(LABELS["soil"]),
    kind=["oak", "elm", "", "", "oak", "3"],
)
SAV = statistical(
    "sav", CODED, variable_value_labels=LABELS, missing_ranges={"age": [99], "kind": [9]}
)
DTA = statistical(
    "dta",
    CODED.astype({"age": object, "kind": object}).replace({99: "a", 9: "b"}),
    variable_value_labels=LABELS,
    missing_user_values={"age": ["a"], "kind": ["b"]},
)


@pytest.mark.parametrize("content", [SAV, DTA], ids=["sav", "dta"])
def test_codes_are_read_as_their_labels_and_declared_gaps_as_gaps(content, tmp_path):
    with quietly():
        data, plain = loaded(tmp_path, content), loaded(tmp_path, csv(PLAIN))
    assert [data.classes[code] for code in data.codes if code >= 0] == ["oak", "elm", "oak", "3"]
    assert np.array_equal(data.codes < 0, plain.codes < 0) and np.allclose(
        data.points, plain.points
    )


@pytest.mark.parametrize("numeric", [[], ["Soil"], [2]])
def test_new_rows_get_labels_or_codes_as_the_fit_did(numeric, tmp_path):
    data = loaded(tmp_path, SAV, numeric=numeric)
    assert data.column_notes["soil"] == ("numbers" if numeric else "3 categories")
    (rows,) = read_new_rows(tmp_path / "table", data.preparation, {})
    assert np.allclose(rows.points, data.points)


def test_a_measurement_with_one_labelled_value_stays_numbers_with_a_warning(tmp_path):
    content = statistical("sav", CODED, variable_value_labels={"age": {99: "refused"}})
    with pytest.warns(GBFlowWarning, match="'age'.*99 is 'refused'"):
        assert loaded(tmp_path, content).column_notes["age"] == "numbers"


def test_sas_takes_its_labels_from_a_catalog(tmp_path, monkeypatch):
    content = statistical("xport", CODED, variable_format={"kind": "TREE"})
    assert loaded(tmp_path, content).classes == ["1", "2", "3", "9"]
    content = statistical("sas7bdat", CODED, variable_format={"kind": "TREE"})
    (tmp_path / "formats.sas7bcat").touch()  # pyreadstat cannot write one
    catalog = None, SimpleNamespace(value_labels={"TREE": LABELS["kind"]})
    monkeypatch.setattr(pyreadstat, "read_sas7bcat", lambda path: catalog)
    assert set(loaded(tmp_path, content).classes) == {"3", "elm", "not asked", "oak"}


def test_an_old_stata_file_has_its_code_page_guessed(tmp_path):
    names = ["Běžný účet", "Příjem"]
    stored = [name.encode("cp1250").decode("latin-1") for name in names]
    frame = pd.DataFrame({"x": np.float32([6.82, 1]), "kind": pd.Categorical(stored)})
    (tmp_path / "old").write_bytes(written(lambda s: frame.to_stata(s, write_index=False)))
    with pytest.warns(GBFlowWarning, match="read as cp1250"):
        table = read_table(tmp_path / "old", {"label": "kind"})
    assert (table.texts(0), table.texts(1)) == (["6.82", "1"], names)


@pytest.mark.parametrize("content", [SAV, DTA], ids=["sav", "dta"])
def test_a_file_that_is_cut_short_is_refused(content, tmp_path):
    with pytest.raises(InputError, match=r"not a readable (SPSS|Stata) file"):
        loaded(tmp_path, content[: len(content) // 2])


def test_a_header_that_crashes_the_library_is_refused(tmp_path):
    damaged = bytearray(SAV)
    damaged[SAV.index(b"SEEN") + 14] = 93  # the type of the next variable
    with pytest.raises(InputError, match="not a readable SPSS file"):
        loaded(tmp_path, damaged)
