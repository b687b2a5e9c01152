"""Numbers and dates in every ordinary spelling, and text that only looks like them."""

import numpy as np
import pandas as pd
import pytest
from saving import quietly

from gbflow import GBFlowWarning, InputError
from gbflow.data.columns.column import Kind
from gbflow.data.columns.frames import table_of
from gbflow.data.readers.tables.selection import select


def typed(cells, **options):
    """The column, read beside nothing else. Each cell stands four times, so none is an id."""
    table = table_of(pd.DataFrame({"x": pd.Series(list(cells) * 4, dtype=object)}))
    (column,) = select(table, options).columns
    return column.kind, column.values[: len(cells)].tolist()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["₹5,704.27", "₹1,23,456.50"], [5704.27, 123456.5]),
        (["R$ 1.044,33", "-R$ 2,50", "R$ -3,00"], [1044.33, -2.5, -3]),
        (["52,56 zł", "1 200,00 zł"], [52.56, 1200]),
        (["CHF 1’250.50", "CHF 12.-"], [1250.5, 12]),
        (["Rs.12", "Rs. 1,500.5"], [12, 1500.5]),
        (["XOF 1,200.00", "XOF 3.50"], [1200, 3.5]),
        (["($12.50)", "$(3.00)", "$7"], [-12.5, -3, 7]),
        (["1200円", "３５０円"], [1200, 350]),
        (["١٢٫٥", "٣"], [12.5, 3]),
        (["$1.2M", "$350K", "$900"], [1.2e6, 350e3, 900]),
        (["1.5k", "800", "12k"], [1500, 800, 12_000]),
        (["12 kg", "500 g", "3kg", "7"], [12, 0.5, 3, 7]),
        (["1.82m", "1.6 m", "175 cm"], [1.82, 1.6, 1.75]),
        (["54 m²", "120 m2"], [54, 120]),
        (["-3.5 °C", "21°C"], [-3.5, 21]),
        (["5.1 mmol/L", "4 mmol/l"], [5.1, 4]),
        (["1 year", "3 years", "6 months", "2 years"], [1, 3, 0.5, 2]),
        (["1 Jahr", "12 Jahre"], [1, 12]),
        (["34 years old", "7 years old"], [34, 7]),
        (["3-star", "5-star"], None),
        (["<0.01", "0.7", "0.3", "≥ 5", "1"], [0.01, 0.7, 0.3, 5, 1]),
        (["0", "1", "2", "3+"], [0, 1, 2, 3]),
        (["%45", "%7,5"], [45, 7.5]),
        (["1,5E-03", "2E+02"], [0.0015, 200]),
        (["'7", '="12"', "4.5**"], [7, 12, 4.5]),
        (["TRUE", "false"], [1, 0]),
        (["<=50K", ">50K"], None),
        (["1st", "2nd", "3rd"], None),
        (["12A", "12B", "14C"], None),
        (["A11", "A12"], None),
        (["R12", "R14"], None),
        (["18-24", "25-34", "65+"], None),
        (["1.2.3", "1.10.0"], None),
        (["2019-20", "2020-21"], None),
        (["555 123 4567", "555 987 6543"], None),
    ],
    ids=str,
)
def test_numbers_and_what_only_looks_like_them(cells, values):
    with quietly():
        kind, found = typed(cells)
    assert kind == (Kind.CATEGORY if values is None else Kind.NUMBER)
    assert values is None or found == pytest.approx(values)


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2022/06/01 11:07:29 AM EST", "2022-06-01 16:07:29"),
        ("2021/03/01 1:15:22 PM GMT+1", "2021-03-01 12:15:22"),
        ("2021-03-01 12:15 AM", "2021-03-01 00:15"),
        ("2021-07-01T10:00:00.25-03:30", "2021-07-01 13:30:00.25"),
        ("2021-07-01T10:00:00Z", "2021-07-01 10:00"),
        ("2021-07-01 10:00 Europe/Berlin", "2021-07-01 08:00"),
        ("2021-07-01 10:00:00 +0200 CEST", "2021-07-01 08:00"),
        ("Wed Oct 10 20:19:24 +0000 2018", "2018-10-10 20:19:24"),
        ("Tue, 15 Nov 1994 08:12:31 GMT", "1994-11-15 08:12:31"),
        ("Mon Jan 15 2024 10:00:00 GMT-0500 (Eastern Standard Time)", "2024-01-15 15:00"),
        ("Monday, March 4th, 2024 at 3:05 pm", "2024-03-04 15:05"),
        ("5. März 2024", "2024-03-05"),
        ("14 de julio de 2023", "2023-07-14"),
        ("1 févr. 2023", "2023-02-01"),
        ("03-Jan-99", "1999-01-03"),
        ("03JAN2019", "2019-01-03"),
        ("2024年3月5日", "2024-03-05"),
        ("31.12.23 23:59", "2023-12-31 23:59"),
        ("12/31/1969", "1969-12-31"),
        ("Sept 2024", "2024-09-01"),
        ("2024-02", "2024-02-01"),
        ("1:30 PM", "1970-01-01 13:30"),
        ("2 days 01:00:00", "1970-01-03 01:00"),
    ],
)
def test_dates(cell, moment):
    with quietly():
        assert typed([cell, "2000-01-01"])[1] == [pd.Timestamp(moment).timestamp(), 946_684_800]


def test_a_day_that_does_not_exist_is_pointed_out():
    with pytest.warns(GBFlowWarning, match="'2023-02-29' stands among dates"):
        values = typed([f"2023-02-{day}" for day in range(23, 30)])[1]
    assert np.isnan(values).tolist() == [False] * 6 + [True]


@pytest.mark.parametrize(
    ("cells", "told", "values"),
    [
        (["1,234", "12"], "taken to mark thousands", [1234, 12]),
        (["01/02/1970", "01/03/1970"], "month was taken to come first", [86_400, 172_800]),
        (["$5", "€6"], r"mixes the currencies \$, €", [5, 6]),
    ],
)
def test_python_is_told_of_a_guess(cells, told, values):
    with pytest.warns(GBFlowWarning, match=told):
        assert typed(cells)[1] == values


@pytest.mark.parametrize(
    "cells",
    [
        [np.array([1, 2], np.float32), np.array([3.0, 4.0]), None],
        [[1, 2], (3, 4), None],
        ["[1, 2]", "[3.0, 4e0]", ""],
        ["[1. 2.]", "[ 3.\n 4. ]", None],
    ],
)
def test_a_column_of_vectors_is_an_embedding(cells):
    kind, values = typed(cells)
    assert kind == Kind.EMBEDDING
    assert np.array_equal(values, [[1, 2], [3, 4], [np.nan] * 2], equal_nan=True)


def test_a_vector_with_infinity_is_refused():
    with pytest.raises(InputError, match=r"row 1, column 'x'.*infinity"):
        typed([[1, 2], [3, np.inf]])


def test_many_numbers_beside_a_word_are_numbers_and_the_word_is_a_gap_at_predict_too():
    table = table_of(pd.DataFrame({"x": [*map(str, np.arange(10) / 4), *["n.d."] * 15]}))
    with pytest.warns(GBFlowWarning, match=r"'n.d.' stands among numbers.*15 such cells"):
        schema = select(table, {}).schema
    with quietly():
        (column,) = schema.columns(table.take(slice(9, None)))
    assert np.array_equal(column.values, [2.25] + [np.nan] * 15, equal_nan=True)


@pytest.mark.parametrize(
    ("cells", "moments"),
    [
        (["Sep-63", "Jan-85", "Mar-04"], ["1963-09", "1985-01", "2004-03"]),
        (["Dec-11", "Jan '15"], ["2011-12", "2015-01"]),
        (["25/03/40", "25/03/64", "25/03/25"], ["2040-03-25", "2064-03-25", "2025-03-25"]),
        (["03/22/2024 as of 03/21/2024", "03/23/2024"], ["2024-03-22", "2024-03-23"]),
        (["2024-03-22 (est.)", "2024-03-23 - 2024-04-01"], ["2024-03-22", "2024-03-23"]),
    ],
)
def test_short_years_and_dates_with_remarks(cells, moments):
    with quietly():
        assert typed(cells)[1] == [pd.Timestamp(moment).timestamp() for moment in moments]


@pytest.mark.parametrize(
    "cells",
    [
        ["GEN-07", "GEN-41"],
        ["Mar 12", "Apr 03"],
        ["Mar-30", "Apr-03"],
        ["1", "4", "40", "11", "3", "HOLD"],
        ["1", ""],
    ],
)
def test_codes_days_and_ticks_are_categories(cells):
    with quietly():
        assert typed(cells)[0] == Kind.CATEGORY


def test_emoji_are_text_also_without_spaces_but_a_rating_in_stars_is_not():
    signs = "😀😍🎉👍😡👎"
    assert typed([a + b + c + a for a in signs for b in signs for c in "😊😤"])[0] == Kind.TEXT
    assert typed(["★" * stars for stars in range(1, 6)])[0] == Kind.CATEGORY


def test_a_full_stop_makes_no_category_of_its_own():
    cells = ["South", "South.", "Jr.", "...", ""] * 4
    (column,) = select(table_of(pd.DataFrame({"x": cells})), {}).columns
    assert list(column.values[:5]) == ["south", "south", "jr.", "...", ""]


def test_a_scale_with_a_word_stays_numbers():
    with pytest.warns(GBFlowWarning, match="'refused' stands among numbers"):
        assert typed([*"12345", "refused"])[0] == Kind.NUMBER


@pytest.mark.parametrize(
    ("fitted", "new"), [("ABC", "ＡＢＣ"), ("ｶﾅ", "カナ"), ("S", "S."), ("S.", "S")]
)
def test_a_category_is_the_same_in_any_width_and_with_a_full_stop(fitted, new):
    schema = select(table_of(pd.DataFrame({"x": [fitted, "other"] * 4})), {}).schema
    (column,) = schema.columns(table_of(pd.DataFrame({"x": [new, fitted, "other"]})))
    assert column.values[0] == column.values[1]
