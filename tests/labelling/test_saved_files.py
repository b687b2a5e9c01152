"""Sheets and records that come back old, or in another encoding."""

import codecs
import errno

import pandas as pd
import pytest
from conftest import read_rows, write_rows
from filelock import FileLock
from projects import Page, Project, save

from gbflow.errors import GBFlowWarning
from gbflow.labelling.answers.answer import RENAME, Answer
from gbflow.labelling.answers.events import signed
from gbflow.labelling.answers.names import ClassNames


@pytest.fixture
def project(tmp_path, classify):
    return Project(tmp_path, classify)


def answer_on(page, project):
    x = project.rows[page.row]["x"]
    project.given[x] = project.truth[x]
    page.post("answer", answer=project.truth[x])


def test_an_old_record_saved_during_a_sitting_loses_no_answer(project):
    page, path = Page(project), project.out / "answers.csv"
    answer_on(page, project)
    (x,) = list(project.given)[3:]
    old, project.given[x] = [read_rows(path)[0] | {"answer": "dog"}], "dog"
    for _ in range(2):
        answer_on(page, project)
        save(path, old, delimiter=";")
    page.controller.finish()
    assert project.labels_after(project.run()) == project.given
    save(path, old)
    assert "2 lines fewer" in project.run().messages
    assert "lines fewer" not in project.run().messages


@pytest.mark.parametrize("are_predictions_there", [True, False])
def test_an_audit_sheet_of_the_last_release_needs_no_hidden_file(project, are_predictions_there):
    before = project.run("--audit", 12).labels
    sheet = read_rows(project.out / "next_labels.csv")
    for index, line in enumerate(sheet):
        line["answer"] = ("", "dog")[index] if index < 2 else before[int(line["id"]) - 1]
        del line["gbflow_question"]
    save(project.out / "next_labels.csv", sheet)
    (project.out / ".next_labels.json").unlink()
    if not are_predictions_there:
        (project.out / "predictions.csv").unlink()
    told = project.run().messages
    assert ("10 of 11 random rows were predicted right, and 1" in told) == are_predictions_there
    assert ("measure nothing" in told) != are_predictions_there


def test_a_column_added_to_a_sheet_of_the_first_release_is_kept(project):
    project.out.mkdir()
    header = ["id", "rank", "label", "gain", "power", "margin", "mine"]
    rows = [header, [11, 1, "ant", 0.1, 0.2, 0.3, "dog"]]
    typed = write_rows(project.out / "next_labels.csv", rows, delimiter=";").read_bytes()
    assert "kept as earlier-sheet-1.csv" in project.run().messages
    assert (project.out / "earlier-sheet-1.csv").read_bytes() == typed
    assert "earlier-sheet" not in project.run().messages


@pytest.mark.parametrize(
    ("page", "classes", "site"),
    [("gbk", "是否一", "北京"), ("gbk", ("联通", "移动", "电信"), "x"), ("cp1250", "čřě", "Plzeň")],
)
@pytest.mark.parametrize("is_misread", [False, True])
def test_a_sheet_is_read_in_the_code_page_that_gives_its_classes(
    project, page, classes, site, is_misread
):
    names = dict(zip(("ant", "bée", "cow"), classes, strict=True))
    project.truth = {x: names[name] for x, name in project.truth.items()}
    project.given = {x: names[name] for x, name in project.given.items()}
    for row in project.rows:
        row.update(kind=names.get(row["kind"], ""), site=site)

    def saver(path, rows):
        ours = "utf-8" if is_misread else page
        lines = [{k: v.encode(page if k == "answer" else ours) for k, v in r.items()} for r in rows]
        save(path, [{k: v.decode("latin-1") for k, v in r.items()} for r in lines], encoding="l1")

    project.run()
    project.answer(6, saver)
    outcome = project.run()
    assert project.labels_after(outcome) == project.given
    assert "not UTF-8" not in outcome.messages


def test_a_workbooks_sheet_has_the_mark_that_excel_needs(project):
    pd.DataFrame(project.rows).to_excel(path := project.path.with_suffix(".xlsx"), index=False)
    folder = project.classify(path, "--label", "kind").folder
    assert (folder / "next_labels.csv").read_bytes().startswith(codecs.BOM_UTF8)


def test_a_share_follows_its_class_in_a_run_and_on_the_page(project):
    assert project.run("--class-share", "ant=0.3", "--rename", "ant=emmet").status == 0
    page = Page(project, "--class-share", "ant=0.3")
    page.post("rename", old="emmet", new="pismire")
    assert page.controller.sitting._model.class_shares == {"pismire": 0.3}


def test_the_shares_of_merged_classes_add_up():
    merge = [signed(Answer("", "b", action=RENAME, old_name="a"))]
    names = ClassNames("abc", merge, exact=False)
    names.slots("abc", merge)
    assert names.shares({"a": 0.25, "b": 0.5, "c": 0.25}) == {"b": 0.75, "c": 0.25}
    with pytest.warns(GBFlowWarning, match="Give its new share"):
        assert names.shares({"a": 0.25}) == {}


@pytest.mark.parametrize(
    ("code", "remedy"),
    [
        (errno.EROFS, "Choose another folder"),
        (errno.EACCES, "that you may write to"),
        (errno.ENOLCK, "cannot lock"),
    ],
)
def test_only_a_full_disk_is_blamed_on_space(project, monkeypatch, code, remedy):
    def refuse(_):
        raise OSError(code, "refused")

    monkeypatch.setattr(FileLock, "acquire", refuse)
    outcome = project.run()
    assert outcome.fails_with(remedy) and "space" not in outcome.messages.partition("refused")[2]
