"""1,234 and 01/02/2024, where a flag, the column or the fit speaks for another reading."""

import pandas as pd
import pytest
from saving import loaded, quietly

from gbflow import GBFlowWarning, InputError
from gbflow.data.readers.tables.selection import select
from gbflow.data.readers.tables.table import read_table


@pytest.fixture
def table(tmp_path):
    def read(cells):
        rows = [f"{cell};{'ab'[row % 2]}" for row, cell in enumerate(cells)]
        (tmp_path / "t.csv").write_text("\n".join(["x;y", *rows]), encoding="utf-8")
        return read_table(tmp_path / "t.csv", {"label": "y", "keep_rows": True})

    return read


def values(table, **options):
    return select(table, options, 1).columns[0].values.tolist()


def test_a_column_that_clearly_contradicts_the_flag_is_read_in_its_own_way(table):
    with pytest.warns(
        GBFlowWarning, match=r"'1.693' was read as 1.693, against --decimal ,.*'4.6'"
    ):
        assert values(table(["1.693", "4.6", "2.25"]), decimal=",") == [1.693, 4.6, 2.25]


def test_one_stray_cell_does_not_overrule_the_flag_and_is_told(table):
    with pytest.warns(GBFlowWarning, match=r"read as 1693, as --decimal , says, although '4.6'"):
        assert values(table(["1.693", "4.6", "2.250"]), decimal=",") == [1693, 4.6, 2250]


def test_a_flag_that_other_columns_contradict_is_told(tmp_path):
    with pytest.warns(GBFlowWarning, match="although the other columns are written the other way"):
        loaded(tmp_path, "x,y,kind\n1.693,2.5,a\n2.125,3.5,b\n", decimal=",")


@pytest.mark.parametrize(
    "cells", [["1.693", "4.6", "2,25"], ["01/02/2024", "25/02/2024", "02/25/2024"]]
)
def test_a_column_that_is_written_in_both_ways_is_refused(cells, table):
    with pytest.raises(InputError, match=f"line 2.*has both.*{cells[2]}"):
        values(table(cells))


@pytest.mark.parametrize(
    ("fitted", "new", "meant"),
    [
        (["1.5", "4.25"], "2,125", 2.125),
        (["1,5", "4,25"], "2.125", 2.125),
        (["1500", "4250"], "2.125", 2125),
    ],
)
def test_a_new_file_in_another_way_is_known_by_the_size_of_its_numbers(fitted, new, meant, table):
    schema = select(table(fitted), {}, 1).schema
    with pytest.warns(GBFlowWarning, match="size of the numbers in the fit"):
        assert schema.columns(table([new]))[0].values.tolist() == [meant]


def test_a_new_outlier_is_read_as_at_the_fit(table):
    schema = select(table(["$1.50", "$480.25"]), {}, 1).schema
    with pytest.warns(GBFlowWarning, match="as in the fit, although its size is unusual"):
        assert schema.columns(table(["$5,200"]))[0].values.tolist() == [5200]


def test_a_point_among_hundreds_may_mark_thousands(table):
    with pytest.raises(InputError, match=r"'1.200' has a mark.*--decimal ,"):
        values(table(["950", "1.200", "12.500"]))
    with quietly():
        assert values(table(["950", "1.200", "12.500"]), decimal=",") == [950, 1200, 12_500]
        assert values(table(["0", "1.200", "12.500"])) == [0, 1.2, 12.5]


def test_a_new_file_in_the_fitted_way_is_read_without_a_word(table):
    schema = select(table(["1,5", "4,25"]), {}, 1).schema
    with quietly():
        assert schema.columns(table(["2,125"]))[0].values.tolist() == [2.125]


def test_new_dates_show_their_own_order_or_follow_the_fit_with_a_warning(table):
    schema = select(table(["25/02/2024", "01/03/2024"]), {}, 1).schema

    def first(cells, **options):
        return str(
            pd.Timestamp(schema.columns(table(cells), options)[0].values[0], unit="s").date()
        )

    with quietly():
        assert first(["01/02/2024", "01/25/2024"]) == "2024-01-02"
        assert first(["01/02/2024"], dates="dmy") == "2024-02-01"
    with pytest.warns(GBFlowWarning, match="read as 2024-02-01, as in the fit"):
        assert first(["01/02/2024"]) == "2024-02-01"
