"""Several people, and several files that speak of one row."""

import shutil

import pytest
from conftest import ROOT, read_rows, write_rows
from projects import Page, Project, as_workbook, save

from gbflow.labelling.agreement import krippendorff_alpha


@pytest.fixture
def project(tmp_path, classify):
    project = Project(tmp_path, classify)
    project.run()
    return project


def sheets(project, differing=3):
    """A true sheet, and one that has another class for its first rows."""
    true = [
        line | {"answer": project.truth[line["x"]]}
        for line in read_rows(project.out / "next_labels.csv")
    ]
    return true, [line | {"answer": "dog"} for line in true[:differing]] + true[differing:]


def test_alpha_of_the_published_example():
    """Krippendorff, "Computing Krippendorff's Alpha-Reliability" (2011): four observers, gaps."""
    observers = ("123321412...", "1233224125.3", ".3332342251.", "12332441251.")
    units = [[value for value in unit if value != "."] for unit in zip(*observers, strict=True)]
    assert krippendorff_alpha(units) == pytest.approx(0.743, abs=5e-4)
    assert krippendorff_alpha([["a", "a"], ["b"]]) is None


def test_files_come_in_any_order_and_any_number_of_times(project, tmp_path):
    ann, bob = sheets(project)
    save(tmp_path / "ann.csv", ann)
    as_workbook(tmp_path / "bob.xlsx", bob)
    results = []
    for number, order in enumerate([["ann.csv", "bob.xlsx"], ["bob.xlsx", "ann.csv", "bob.xlsx"]]):
        project.out = tmp_path / f"out{number}"
        for name in order:
            outcome = project.run("--answers", tmp_path / name)
        results.append((outcome.rows, outcome.messages.split("People")[1].split("\n")[0]))
        assert project.labels_after(outcome) == project.given | {
            a["x"]: a["answer"] for a in ann[3:]
        }
        assert len(read_rows(project.out / "answers.csv")) == 20
    assert results[0] == results[1]
    alpha = krippendorff_alpha([[a["answer"], b["answer"]] for a, b in zip(ann, bob, strict=True)])
    assert f"7 of the 10 rows that they share (Krippendorff's alpha {alpha:.2f})" in results[0][1]
    assert "Rows to decide" in outcome.page and "<bdi>dog</bdi></td>" in outcome.page


def test_a_decision_in_the_sheet_holds_and_does_not_raise_the_agreement(project):
    ann, bob = sheets(project)
    for person, sheet in (("Ann", ann), ("Bob", bob)):
        as_workbook(project.out / "next_labels.csv", sheet)
        outcome = project.run("--by", person)
    assert "answers disagree for id" in outcome.messages
    listed = [
        line for line in read_rows(project.out / "next_labels.csv") if line["gbflow_disputed"]
    ]
    assert {line["x"] for line in listed} == {line["x"] for line in ann[:3]}
    assert "dog (Bob)" in listed[0]["gbflow_disputed"]
    save(project.out / "next_labels.csv", [line | {"answer": "cow"} for line in listed])
    (project.out / ".next_labels.json").unlink()
    for person in ("Ann", "Cy"):  # Bob's workbook is still there, and is not theirs
        outcome = project.run("--by", person)
        assert {project.labels_after(outcome)[line["x"]] for line in listed} == {"cow"}
        assert "agree on 7 of the 10" in outcome.messages
    assert len(read_rows(project.out / "answers.csv")) == 23


def test_a_line_added_by_hand_decides_too(project):
    lines = [[9, "ant", "Ann"], [9, "cow", "Bob"], [9, "dog", ""]]
    write_rows(project.out / "answers.csv", [["id", "answer", "by"], *lines])
    outcome = project.run()
    assert outcome.labels[8] == "dog" and "agree on 0 of the 1 " in outcome.messages


def test_a_page_and_a_sheet_that_differ_leave_the_row_open(project):
    page, (_, sheet) = Page(project), sheets(project, 1)
    page.post("pick", row=int(sheet[0]["id"]) - 1)
    page.post("answer", answer="ant")
    save(project.out / "next_labels.csv", sheet[:1])
    assert page.post("finish")["disputed"] == 1
    assert "outside this page" in page.post("undo")["error"]
    assert project.labels_after(project.run()) == project.given


def test_a_correction_outlasts_the_workbook_that_it_corrects(project):
    _, sheet = sheets(project, 1)
    as_workbook(project.out / "next_labels.csv", sheet[:1])
    project.run()
    (line,) = read_rows(project.out / "answers.csv")
    save(project.out / "answers.csv", [line | {"answer": "cow"}])
    as_workbook(project.out / "next_labels.csv", sheet[:2])
    assert project.labels_after(project.run())[sheet[0]["x"]] == "cow"
    as_workbook(project.out / "next_labels.csv", [sheet[0] | {"answer": "ant"}])
    outcome = project.run()
    assert project.labels_after(outcome)[sheet[0]["x"]] == "ant"
    assert "now has another answer" in outcome.messages


def test_corrections_by_hand_travel_with_their_file(project, tmp_path):
    first = project.answer(1)[0]
    project.run()
    theirs = shutil.copy(project.out / "answers.csv", tmp_path / "copy.csv")
    by_hand = write_rows(tmp_path / "list.csv", [["id", "answer"], [60, "dog"], [60, "eel"]])
    assert project.run("--answers", theirs, "--answers", by_hand).labels[59] == "eel"
    save(theirs, [read_rows(theirs)[0] | {"answer": "dog"}])
    write_rows(by_hand, [["id", "answer"], [60, "fox"]])
    outcome = project.run("--answers", theirs, "--answers", by_hand)
    assert (project.labels_after(outcome)[first], outcome.labels[59]) == ("dog", "fox")


def test_a_copy_in_the_folder_is_not_passed_over_in_silence(project):
    save(project.out / "next_labels (bob).csv", sheets(project)[0])
    assert "next_labels (bob).csv was not read" in project.run().messages


def test_a_late_audit_counts_and_its_disputed_rows_count_as_skipped(project, tmp_path):
    project.run("--audit", 20)
    for name, sheet in zip(("ann.csv", "bob.csv"), sheets(project), strict=True):
        save(tmp_path / name, sheet)
    project.run()
    page = Page(project, "--answers", tmp_path / "ann.csv", "--answers", tmp_path / "bob.csv")
    checks = [a for a in page.controller.sitting.answers.values() if a.asked == "audit"]
    assert (len(checks), sum(check.skipped for check in checks)) == (17, 3)
    assert all(check.predicted == check.answer and check.confidence > 0.3 for check in checks)


def test_a_change_keeps_what_was_predicted_and_a_pick_is_no_random_check(project):
    page = Page(project)
    answers = lambda: page.controller.sitting.answers  # noqa: E731
    page.post("measure")
    page.post("answer", answer="ant")
    page.post("answer", answer="ant")
    (row, before), asked = list(answers().items())[-1], page.row
    offered = [
        r for c in project.given.values() for r in page.get("rows/predicted", text=c)["rows"]
    ]
    assert offered and asked not in [r["row"] for r in offered]
    for picked in (row, asked):
        page.post("pick", row=picked)
        page.post("answer", answer="cow")
    page.post("answer", answer="cow")
    page = Page(project)
    after = answers()[row]
    assert (after.answer, after.asked, after.predicted) == ("cow", "audit", before.predicted)
    assert after.confidence == before.confidence > 0
    assert answers()[asked].asked == "picked"
    assert list(answers().values())[-1].skipped == 1


def test_a_sheet_needs_nothing_beside_it_however_its_headings_are_spelt(project, tmp_path):
    project.run("--audit", 5)
    true, _ = sheets(project)
    project.out = tmp_path / "other"
    project.out.mkdir()
    save(
        project.out / "next_labels.CSV",
        [{name.replace("_", " ").upper(): line[name] for name in line} for line in true],
    )
    answers = Page(project).controller.sitting.answers.values()
    assert [(a.asked, a.predicted) for a in answers] == [("audit", t["answer"]) for t in true]


def test_a_users_own_columns_stay_theirs_and_a_brought_file_may_be_deleted(project, tmp_path):
    notes = [["id", "answer", "confidence", "action"], [9, "dog", "high", "ask again"]]
    write_rows(project.out / "answers.csv", notes)
    brought = write_rows(tmp_path / "more.csv", [["id", "answer"], [10, "dog"]])
    project.run("--answers", brought)
    assert read_rows(project.out / "answers.csv")[0]["action (yours)"] == "ask again"
    brought.unlink()
    again = project.classify("--config", project.out / "model.yaml", out=tmp_path / "again")
    assert again.labels[8:10] == ["dog", "dog"]


def test_a_later_format_is_refused(project):
    write_rows(project.out / "answers.csv", [["id", "answer", "format_version"], [9, "ant", 3]])
    assert project.run().fails_with("answers.csv, row 2", "Upgrade")


def test_a_stored_record_and_sheet_of_the_second_format(tmp_path, classify):
    """With an undo, a dispute, a decision, a renaming, and a random row answered in the sheet."""
    shutil.copytree(ROOT / "tests/formats/answers-2", tmp_path, dirs_exist_ok=True)
    outcome = classify(tmp_path / "table.csv", "--label", "kind")
    given = {int(row["id"]): row["label"] for row in outcome.rows if row["status"] == "given"}
    assert given == {1: "emmet", 2: "bée", 3: "cow", 4: "emmet", 6: "cow", 12: "cow"}
    assert "disagree for id 5." in outcome.messages and "1 of the 3 rows" in outcome.messages
    assert read_rows(outcome.folder / "answers.csv")[-1]["asked"] == "audit"
