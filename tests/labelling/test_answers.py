"""The loop with a spreadsheet: no answer is lost, and none lands on another row."""

import csv
import io
import re
import shutil

import numpy as np
import pytest
from conftest import Outcome, read_rows, snakemake, write_config, write_rows
from problems import clusters
from projects import Project, as_workbook, save


@pytest.fixture
def project(tmp_path, classify):
    project = Project(tmp_path, classify)
    assert project.run().status == 0
    return project


def test_the_sheet_shows_each_row_and_its_number_in_a_spreadsheet(project):
    sheet, lines = read_rows(project.out / "next_labels.csv"), project.path.read_text().splitlines()
    assert list(sheet[0]) == [
        *("id", "rank", "label", "gain", "power", "margin", "answer"),
        *("x", "y", "z", "site", "kind", "row", "key", "gbflow_question"),
    ]
    assert all(lines[int(line["row"]) - 1].startswith(line["x"] + ",") for line in sheet)


def test_answers_add_up_and_count_once(project):
    kept, table = b"", project.path.read_bytes()
    for total in (4, 8):
        project.answer()
        assert f"from {total - 1} to {total + 3}" in project.run().messages
        outcome = project.run()
        assert "Nothing changed" in outcome.messages
        assert project.labels_after(outcome) == project.given
        assert len(read_rows(project.out / "answers.csv")) == total
        assert (project.out / "answers.csv").read_bytes().startswith(kept)
        kept = (project.out / "answers.csv").read_bytes()
    assert project.path.read_bytes() == table
    again = project.classify("--config", project.out / "model.yaml", out=project.out / "again")
    assert again.rows == outcome.rows


def as_german_excel(path, rows):
    commas = [{name: cell.replace(".", ",") for name, cell in row.items()} for row in rows]
    save(path, commas[::-1], encoding="cp1252", delimiter=";")


def misread(row):
    return {name: cell.encode().decode("cp1252") for name, cell in row.items()}


def as_excel_that_misread_utf8(path, rows):
    """Our bytes come back as they were, and what was typed is in Windows-1252."""
    rows = [misread(row) | {"answer": row["answer"], "site": "KÃ¶ln " * 9} for row in rows[:7]]
    save(path, rows, encoding="cp1252")


def without_our_record(path, rows):
    (path.parent / ".next_labels.json").unlink()
    save(path, rows)


SAVERS = {
    "german": as_german_excel,
    "misread": as_excel_that_misread_utf8,
    "workbook": as_workbook,
    "copied": without_our_record,
    "utf16": lambda path, rows: save(path, rows, encoding="utf-16", delimiter="\t"),
    "two columns": lambda path, rows: save(
        path, [{"id": row["id"], "Answer": f" {row['answer'].upper()} "} for row in rows]
    ),
    "capitals": lambda path, rows: save(path, [{k.upper(): r[k] for k in r} for r in rows]),
    "garbled": lambda path, rows: save(path, list(map(misread, rows))),
    "label column": lambda path, rows: save(
        path, [row | {"kind": row["answer"], "answer": ""} for row in rows]
    ),
}


@pytest.mark.parametrize("saver", SAVERS)
def test_however_a_spreadsheet_saves_the_sheet(project, saver):
    project.answer(7, SAVERS[saver])
    for _ in range(2):
        assert project.labels_after(project.run()) == project.given
    assert len(read_rows(project.out / "answers.csv")) == 7


def test_an_old_sheet_saved_over_the_new_one_still_counts(project):
    project.answer(2)
    old = shutil.copy(project.out / "next_labels.csv", project.path.with_name("open.csv"))
    project.rows.reverse()
    project.run()
    shutil.copy(old, project.out / "next_labels.csv")
    project.answer(5)
    assert project.labels_after(project.run()) == project.given
    assert len(read_rows(project.out / "answers.csv")) == 5


@pytest.mark.parametrize("column", ["label", "margin", "x", "site", "key", "notes"])
def test_an_answer_in_the_wrong_column_stops_the_run_and_stays(project, column):
    path = project.out / "next_labels.csv"
    sheet = [line | {"notes": ""} for line in read_rows(path)]
    sheet[2][column] = "cow" if sheet[2]["label"] != "cow" else "ant"
    save(path, sheet)
    typed = path.read_bytes()
    assert project.run().fails_with("row 4", f"column {column!r}", "'answer'")
    assert path.read_bytes() == typed


def test_a_sheet_with_only_some_columns_sorted_is_refused(project):
    sheet = read_rows(project.out / "next_labels.csv")
    mixed = [
        line | {"answer": "ant", "row": other["row"], "key": other["key"]}
        for line, other in zip(sheet, sheet[::-1], strict=True)
    ]
    save(project.out / "next_labels.csv", mixed)
    assert project.run().fails_with("only some columns")


def test_an_answer_that_lost_its_letters_is_not_made_a_class(project):
    path = project.out / "next_labels.csv"
    save(path, [read_rows(path)[0] | {"answer": "??"}])
    assert project.run().fails_with("'??'", "CSV UTF-8")


def shuffle(project, _):
    np.random.default_rng(1).shuffle(project.rows)


def renumber(project, _):
    for number, row in enumerate(project.rows, 1):
        row.update({"id": number} if "id" in row else {})


def delete(project, answered):
    project.rows.remove(project.row(answered[0]))
    del project.given[answered[0]]


def correct(project, answered):
    project.row(answered[1])["y"] += 0.25


def insert(project, _):
    project.rows.insert(0, project.rows[9] | {"x": "0.5", "y": 0.1, "z": 0.2, "kind": ""})
    project.rows[0].update({"id": "999"} if "id" in project.rows[0] else {})


def reshape(project, _):
    project.rows = [{"extra": 1} | dict(reversed(row.items())) for row in project.rows]


def rename(project, _):
    project.rows = [{k.replace("y", "height"): v for k, v in r.items()} for r in project.rows]


IDS = {"no id": None, "counter": lambda row: row + 1, "code": lambda row: f"s{row * 37 % 61}"}


@pytest.mark.parametrize(
    ("ids", "edits"),
    [
        *((ids, [shuffle, correct, delete, insert, reshape]) for ids in IDS),
        ("no id", [correct, rename]),
        ("counter", [shuffle, renumber]),
        ("counter", [delete, renumber]),
    ],
    ids=lambda value: value if isinstance(value, str) else "+".join(f.__name__ for f in value),
)
def test_answers_follow_their_rows(tmp_path, classify, ids, edits):
    project = Project(tmp_path, classify, IDS[ids])
    project.run()
    answered = project.answer()
    for edit in edits:
        edit(project, answered)
    outcome = project.run()
    assert project.labels_after(outcome) == project.given
    assert ("not used" in outcome.messages) == (delete in edits)
    assert len(read_rows(project.out / "answers.csv")) == 4


def test_a_look_alike_does_not_inherit_a_deleted_rows_answer(tmp_path, classify):
    project = Project(tmp_path, classify)
    grid = [(x, y, z) for x in range(4) for y in range(4) for z in range(4)]
    project.rows = [{"x": x, "y": y, "z": z, "kind": ""} for x, y, z in grid]
    project.rows[0]["kind"], project.rows[-1]["kind"] = "low", "high"
    project.run()
    sheet = read_rows(project.out / "next_labels.csv")
    save(project.out / "next_labels.csv", [sheet[0] | {"answer": "low"}])
    del project.rows[int(sheet[0]["id"]) - 1]
    assert [row["status"] for row in project.run().rows].count("given") == 2


def test_answers_keep_to_their_own_table_and_column(tmp_path, classify):
    project = Project(tmp_path, classify, IDS["code"])
    project.run()
    project.answer()
    project.run()
    by_site = classify(project.path, "--label", "site", "--ignore", "kind", out=project.out)
    assert set(by_site.labels) == {"Köln", "Bonn"}
    assert "not used for 'site'" in by_site.messages
    for row in project.rows:
        row.update(x=str(float(row["x"]) + 9), y=row["y"] + 9, z=row["z"] + 9)
    assert len(project.labels_after(project.run())) == 3


def test_the_ledger_can_be_corrected_in_a_spreadsheet(project):
    first = project.answer(1)[0]
    project.run()
    (line,) = read_rows(project.out / "answers.csv")
    edited = [line | {"answer": "coww", "why": "é"}]
    save(project.out / "answers.csv", edited, encoding="cp1252", delimiter=";")
    project.answer(2)
    outcome = project.run()
    assert project.labels_after(outcome) == project.given | {first: "coww"}
    assert "If you meant 'cow'" in outcome.messages
    assert [line["why"] for line in read_rows(project.out / "answers.csv")] == ["é", "", ""]


def test_a_ledger_written_by_hand_goes_by_id_and_the_table_overrules_it(project):
    write_rows(project.out / "answers.csv", [["id", "answer"], [11, "dog"], [1, "cow"]])
    outcome = project.run()
    assert (outcome.labels[10], outcome.labels[0]) == ("dog", "ant")
    assert "table's label differs" in outcome.messages


def test_from_no_labels_through_one_class_to_predictions(tmp_path, classify):
    project = Project(tmp_path, classify, given=0)
    project.run()
    project.answer(1)
    assert "one class" in project.run().messages
    project.answer(10)
    assert project.run().labels == list(project.truth.values())


def test_a_run_advises_stopping_only_when_little_is_left_to_mend(project):
    project.answer(3)
    assert "you can stop" not in project.run("--next-labels", 40).messages
    project.answer(40)
    outcome = project.run()
    assert "you can stop" in outcome.messages
    assert "you can stop" in outcome.page and "To improve the predictions" not in outcome.page


def test_a_label_column_that_was_started_afresh_needs_its_flag_only_once(tmp_path, classify):
    project = Project(tmp_path, classify, given=0)
    for row in project.rows:
        del row["kind"]
    project.run("--new-label")
    project.answer(10)
    assert project.run().labels == list(project.truth.values())


def test_an_audit_scores_what_was_predicted_before_the_answers(project):
    before = project.run("--audit", 30).labels
    sheet = read_rows(project.out / "next_labels.csv")
    assert [line["label"] for line in sheet] == [""] * 30
    for index, line in enumerate(sheet):
        line["answer"] = "dog" if index < 6 else before[int(line["id"]) - 1]
    save(project.out / "next_labels.csv", sheet)
    outcome = project.run()
    accuracy, _, high = stated_in(outcome)
    assert 75 <= accuracy <= 90 and high < 98
    assert "24 of 30 random rows" in outcome.messages
    assert outcome.page.count("Measured accuracy") == 1 and "Expected accuracy" not in outcome.page


def stated_in(outcome):
    found = re.search(r"accuracy (\d+)% \(95% interval (\d+)% to (\d+)%", outcome.messages)
    return [int(figure) for figure in found.groups()]


def test_rows_skipped_in_an_audit_widen_its_interval_but_stopping_early_does_not(project):
    before = project.run("--audit", 30).labels
    sheet = read_rows(project.out / "next_labels.csv")
    for line in sheet[:20:2]:
        line["answer"] = before[int(line["id"]) - 1]
    save(project.out / "next_labels.csv", sheet[::-1])
    outcome = project.run()
    assert "10 of 10 random rows were predicted right, and 9 more were skipped" in outcome.messages
    assert stated_in(outcome)[1] < 70 < 90 < stated_in(outcome)[0]


def test_where_one_class_dominates_the_verdict_is_about_the_other(tmp_path, classify):
    points, truth = clusters([970, 30], 2)
    rows = [[*p, ["ok", "fraud"][truth[i]] if i % 4 == 0 else ""] for i, p in enumerate(points)]
    outcome = classify(write_rows(tmp_path / "t.csv", [[*"abcdef", "y"], *rows]), "--label", "y")
    assert outcome.messages.count("Of the small class 'fraud', about") == 1
    assert re.search(r'headline">Of the small class', outcome.page)
    assert "you can stop" not in outcome.messages


def test_formulas_stay_text_and_come_back_as_typed(project):
    sheet = read_rows(project.out / "next_labels.csv")
    save(
        project.out / "next_labels.csv",
        [sheet[0] | {"answer": "'=1+1"}, sheet[1] | {"answer": "=1+1"}],
    )
    assert project.run().labels.count("'=1+1") >= 2
    for path in project.out.glob("*.csv"):
        cells = [cell for row in csv.reader(io.StringIO(path.read_text())) for cell in row]
        assert not any(cell.startswith("=") for cell in cells), path


def test_the_workflow_takes_answers_typed_into_its_sheet(tmp_path, classify):
    project = Project(tmp_path, classify)
    save(project.path, project.rows)
    experiment = {"data": {"table": "table.csv", "label": "kind"}}
    config = write_config(tmp_path / "c.yaml", {"experiments": {"t": experiment}})
    project.out = tmp_path / "results/t"
    target = ("results/t/labelled.csv", "--configfile", config)
    snakemake(tmp_path, *target)
    project.answer()
    assert "rule graph" not in snakemake(tmp_path, *target).stdout
    assert project.labels_after(Outcome(0, "", project.out)) == project.given
    assert "from 3 to 7" in Outcome(0, "", project.out).page
