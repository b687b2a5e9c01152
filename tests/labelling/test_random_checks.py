"""Audits, on the page and in the sheet: random rows, no hints, and skips that count."""

import re

import numpy as np
import pytest
from conftest import read_rows, write_rows
from page_client import labelling_page
from scipy.stats import binomtest

ROWS, LABELLED = 400, 12
NAMES = ("Left", "Right")


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """Two classes in turn. The first half of the rows are clear, and the rest lie between."""
    random, rows = np.random.default_rng(0), np.arange(ROWS)
    points = random.normal(size=(ROWS, 2)) * np.where(rows < ROWS // 2, 0.05, 1)[:, None]
    points[: ROWS // 2, 0] += 8 * (rows[: ROWS // 2] % 2) - 4
    lines = [[*points[row].round(4), NAMES[row % 2] * (row < LABELLED)] for row in range(ROWS)]
    path = write_rows(tmp_path_factory.mktemp("audit") / "t.csv", [["x", "y", "kind"], *lines])
    return path, "--label", "kind"


def are_a_fair_sample(rows):
    """Suggested rows lie between the classes, and the first rows are all clear."""
    clear = sum(row < ROWS // 2 for row in rows)
    return binomtest(clear, len(rows), (ROWS // 2 - LABELLED) / (ROWS - LABELLED)).pvalue > 1e-3


def answer(page, spelt=str):
    return page.act("answer", answer=spelt(NAMES[page.state()["question"]["row"] % 2]))


@pytest.fixture(scope="module")
def states(table, tmp_path_factory):
    """The page before and after each of 30 audited rows, and then after two skips."""
    with labelling_page(tmp_path_factory.mktemp("out"), *table, "--audit", 40) as page:
        answered = [page.state(), *(answer(page, str.lower) for _ in range(30))]
        for action in ("skip", "skip", "undo", "skip"):
            page.act(action)
        yield answered, answer(page)


def test_the_page_audits_random_rows_and_gives_no_hint(states):
    questions = [state["question"] for state in states[0]]
    assert all(question["audit"] and not question["likeliest"] for question in questions)
    assert are_a_fair_sample([question["row"] for question in questions])


def test_rows_skipped_on_the_page_widen_the_interval_unless_the_skip_is_undone(states):
    measured = states[1]["accuracy"]["measured"]
    right, drawn = measured["right"], measured["asked"] + 2
    assert measured["skipped"] == 2
    lowest, highest = (binomtest(hits, drawn).proportion_ci() for hits in (right, right + 2))
    assert measured["interval"] == pytest.approx([lowest.low, highest.high])


def test_an_answer_in_another_case_joins_its_class(states):
    assert sorted(entry["name"] for entry in states[1]["classes"]) == list(NAMES)


def test_the_sheet_audits_random_rows(table, classify):
    sheet = read_rows(classify(*table, "--audit", 30).folder / "next_labels.csv")
    assert len(sheet) == 30
    assert are_a_fair_sample([int(line["id"]) - 1 for line in sheet])


def test_skipped_rows_widen_the_shares(table, classify, tmp_path):
    def widths(out, answered):
        path = classify(*table, "--audit", 40, out=out).folder / "next_labels.csv"
        sheet = read_rows(path)
        for line in sheet[answered]:
            line["answer"] = NAMES[int(line["rank"]) // 2 % 2]
        write_rows(path, [list(sheet[0]), *(line.values() for line in sheet)])
        shares = classify(*table, out=out).page.partition("Share of the rows")[2]
        low, high = re.search(r"([\d.]+)% to ([\d.]+)%", shares).groups()
        return float(high) - float(low)

    assert widths(tmp_path / "a", slice(1, 40, 2)) > widths(tmp_path / "b", slice(20)) + 10
