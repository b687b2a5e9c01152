"""Rows that are not data are left out where that is clear, and pointed out where it is not."""

import numpy as np
import pandas as pd
import pytest
from saving import csv, loaded, quietly, trees, written

from gbflow import GBFClassifier, GBFlowWarning

FRAME = trees(0, 30)[["id", "height", "price", "town", "kind"]].fillna(
    {"height": 9, "town": "Bern"}
)
HEADER, *ROWS = csv(FRAME, sep=";").decode().splitlines()
NUMBERS = FRAME[["height", "price"]]


def line(name, statistic, rows=slice(None)):
    height, price = NUMBERS[rows].agg(statistic)
    return f"{name};{height:.2f};{price:.0f};;"


def text(*lines):
    return "\n".join([HEADER, *lines]) + "\n"


CLEAR = {
    "a total": text(*ROWS, line("Total", "sum")),
    "a total in any language": text(*ROWS, line("Jumla", "sum")),
    "a total without a name": text(*ROWS, line("", "sum")),
    "a total of one column": text(*ROWS, f"Kokku;;{NUMBERS['price'].sum()};;"),
    "a total at the top": text(line("Alle", "sum"), *ROWS),
    "a stale total": text(*ROWS, line("Total", "sum", slice(1, None))),
    "a mean in any language": text(*ROWS, line("Keskiarvo", "mean")),
    "statistics": text(*ROWS, *(line(s, s) for s in ("mean", "std", "min", "max", "median"))),
    "subtotals": text(
        *(*ROWS[:12], line("北 小计", "sum", slice(12))),
        *(*ROWS[12:], line("南 小计", "sum", slice(12, None)), line("总计", "sum")),
    ),
    "notes": text(*ROWS, "", "Quelle: erfunden;;;;", "* estimated"),
    "a long note": text(*ROWS, "Invented; model-labelled; no; real; trees; at all."),
    "a note in any script": text(*ROWS, ";;;;", "出典は架空のものです;;;;"),
    "a word below the total": text(*ROWS, line("Total", "sum"), "Confidential;;;;"),
    "a remark between the rows": text(*ROWS[:9], "# second batch", *ROWS[9:]),
    "units": text(";m;€;;", *ROWS),
    "one unit": text(";(m);;;", *ROWS),
    "questions": text("Welcher Baum?;Wie hoch?;Wie teuer?;Wo?;Welche Art?", *ROWS),
    "a survey's two": text(
        "ID;How tall?;How dear?;Where?;What?", ";".join(['"{""ImportId"":1}"'] * 5), *ROWS
    ),
}


@pytest.mark.parametrize("name", CLEAR)
def test_what_clearly_is_no_data_is_left_out_and_reported(name, tmp_path):
    with pytest.warns(GBFlowWarning, match="left out line.*--keep-rows") as told:
        data = loaded(tmp_path, CLEAR[name])
    clean = loaded(tmp_path, text(*ROWS))
    assert (len(told), data.ids, data.classes) == (1, clean.ids, clean.classes)
    assert np.array_equal(data.points, clean.points)


@pytest.mark.parametrize("second", ["Do you smoke?,Where?,What kind?", "Response,Response,Other"])
def test_a_second_header_above_words_alone(second, tmp_path):
    rows = [f"{'YN'[row % 2]},{'NSE'[row % 3]},{'ab'[row % 2]}" for row in range(12)]
    with pytest.warns(GBFlowWarning, match="left out line 2"):
        assert loaded(tmp_path, "\n".join(["Q1,Q2,kind", second, *rows])).classes == ["a", "b"]


def test_the_rows_can_be_kept(tmp_path):
    with quietly():
        assert loaded(tmp_path, CLEAR["a total"], keep_rows=True).ids[-1] == "Total"


def test_a_total_is_found_in_a_workbook_and_below_many_rows(tmp_path):
    for size, save in ((30, lambda f: written(lambda s: f.to_excel(s, index=False))), (3000, csv)):
        frame = trees(1, size)[["height", "price", "kind"]]
        frame.loc[size] = [*frame[["height", "price"]].sum().round(2), None]
        with pytest.warns(GBFlowWarning, match="left out"):
            assert len(loaded(tmp_path, save(frame)).codes) == size


@pytest.mark.parametrize("last", ["Total;11;500000;;", "Jumla;350;15000000;;", "North;;;;"])
def test_what_may_be_no_data_is_kept_and_pointed_out(last, tmp_path):
    with pytest.warns(GBFlowWarning, match="line 32.*read like any other"):
        assert len(loaded(tmp_path, text(*ROWS, last)).codes) == 31


@pytest.mark.parametrize(
    "lines",
    [
        [*ROWS, "t999;;;;"],
        [*ROWS, "Total Recall;11;500000;Bern;"],
        [*ROWS, f"Max;{NUMBERS['height'].max()};{NUMBERS['price'].min()};Bern;"],
        ["t999;NA;?;Bern;oak", *ROWS],
        ["t999;11;500000;Oslo;ash", *ROWS],
    ],
    ids=["a row of gaps", "a title", "a name", "gaps first", "rare levels first"],
)
def test_an_unusual_row_of_data_stays_without_a_word(lines, tmp_path):
    with quietly():
        assert len(loaded(tmp_path, text(*lines)).codes) == 31


def test_no_row_of_random_tables_is_taken_for_a_summary(tmp_path):
    random = np.random.default_rng(0)
    for _ in range(40):
        size, width = random.integers(5, 40), random.integers(1, 5)
        values = random.integers(0, random.choice([2, 5, 100]), (size, width)) / random.choice(
            [1, 10]
        )
        frame = (
            pd.DataFrame(values).add_prefix("q").assign(kind=random.choice(["a", "b", ""], size))
        )
        frame.insert(0, "group", random.choice(["x", "y", ""], size, p=[0.45, 0.45, 0.1]))
        assert len(loaded(tmp_path, csv(frame)).codes) == size


def test_python_keeps_every_row_and_points_the_total_out():
    X = pd.concat([NUMBERS, NUMBERS.sum().to_frame().T])
    with pytest.warns(GBFlowWarning, match="row 30 .*a summary.*drop it from X and y"):
        assert len(GBFClassifier().fit(X, [*FRAME["kind"], None]).transduction_) == 31


@pytest.mark.parametrize("name", ["Transactions Total", "Summe Ausgaben", "Total for May"])
@pytest.mark.parametrize("place", [12, 30])
def test_a_named_total_that_does_not_add_up_is_pointed_out(name, place, tmp_path):
    with pytest.warns(GBFlowWarning, match=f"line {place + 2} .*read like any other"):
        loaded(tmp_path, text(*ROWS[:place], f"{name};0;0;;", *ROWS[place:]))
