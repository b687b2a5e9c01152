"""Several classes a row, from the file through the sheet and the page to the file given back."""

import json

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from conftest import read_rows, snakemake, write_config
from projects import Page, Project, save

from gbflow.cli.main import main

NAMES = ("cost", "staff", "wait")


@pytest.fixture
def project(tmp_path, classify):
    """The first 40 rows are labelled. Each class raises two columns of its own."""
    random, made = np.random.default_rng(0), Project(tmp_path, classify)
    marks = random.random((200, 3)) < [0.5, 0.3, 0.25]
    points = (random.normal(size=(200, 6)) + 5 * np.repeat(marks, 2, axis=1)).round(4)
    made.sets = [[name for name, has in zip(NAMES, row, strict=True) if has] for row in marks]
    made.texts = [";".join(names) or "none" for names in made.sets]
    made.rows = [
        {"id": f"r{row}", **dict(zip("xyzuvw", point.tolist(), strict=True)), "kind": ""}
        for row, point in enumerate(points)
    ]
    write(made, lambda names: ";".join(names) or "none")
    return made


def write(project, spelling, count=40):
    for number, (row, names) in enumerate(zip(project.rows, project.sets, strict=True)):
        row["kind"] = spelling(names) if number < count else ""


def share_right(labels, wanted):
    return np.mean(np.array(labels) == np.array(wanted))


SPELLINGS = {
    **{sign: lambda names, sign=sign: sign.join(names) or "none" for sign in (";", ", ", "|", "#")},
    "list": json.dumps,
}


@pytest.mark.parametrize("form", SPELLINGS)
def test_the_labels_come_back_in_the_form_in_which_they_came(project, form):
    write(project, lambda names: SPELLINGS[form](names[::-1]))
    outcome = project.run("--several")
    assert share_right(outcome.labels, list(map(SPELLINGS[form], project.sets))) > 0.9
    assert [row["status"] for row in outcome.rows] == ["given"] * 40 + ["predicted"] * 160
    assert [name for name in outcome.rows[0] if name.startswith("p_")] == [f"p_{n}" for n in NAMES]
    assert [
        row["gbflow_label"] for row in read_rows(project.out / "labelled.csv")
    ] == outcome.labels
    assert "Precision" in outcome.page and "Classes that occur together" in outcome.page


@pytest.mark.parametrize("form", SPELLINGS)
def test_without_the_flag_such_labels_name_it(project, form):
    write(project, SPELLINGS[form])
    assert "--several" in project.run().messages


@pytest.mark.parametrize(
    ("label", "yes", "no"),
    [(["cost,staff,wait"], "1", "0"), (["cost:wait"], "x", "-"), (list(NAMES), "Yes", "No")],
)
def test_a_column_of_marks_for_each_class(project, classify, label, yes, no, tmp_path):
    for row, names in zip(project.rows, project.sets, strict=True):
        is_coded = row.pop("kind")
        row |= {name: (yes if name in names else no) if is_coded else "" for name in NAMES}
    save(project.path, project.rows)
    flags = [part for name in label for part in ("--label", name)]
    assert len(label) > 1 or classify(project.path, *flags).fails_with("--several")
    outcome = classify(project.path, *flags, "--several")
    assert share_right(outcome.labels, project.texts) > 0.9
    notes = json.loads((project.out / "run.json").read_text())["columns"]
    assert {notes[name] for name in NAMES} == {"the label"}
    model, new = project.out / "model.h5", tmp_path / "new"
    assert main(["predict", str(model), str(project.out / "labelled.csv"), "--out", str(new)]) == 0
    for folder in (project.out, new):
        back = pd.read_csv(folder / "labelled.csv", dtype=str)
        assert list(back)[-3:] == [f"gbflow_is_{name}" for name in NAMES] and back.shape[1] == 17
        wanted = [yes if "wait" in label else no for label in outcome.labels]
        assert back["gbflow_is_wait"].tolist() == wanted


def test_a_stray_mark_is_named(project, classify):
    for row in project.rows:
        row |= {"a": "1", "b": "0"}
    project.rows[7]["b"] = "l"
    save(project.path, project.rows)
    assert classify(project.path, "--label", "a,b", "--several").fails_with("line 9", "'b'", "'l'")


def marked(project, yes, no, count=40):
    for number, (row, names) in enumerate(zip(project.rows, project.sets, strict=True)):
        del row["kind"]
        row |= {name: (yes if name in names else no) if number < count else "" for name in NAMES}


def run_on_marks(project, *flags):
    save(project.path, project.rows)
    return project.classify(project.path, "--label", "cost:wait", "--several", *flags)


def test_a_survey_tools_words_are_marks(project):
    marked(project, "Selected", "Not selected")
    outcome = run_on_marks(project)
    assert share_right(outcome.labels, project.texts) > 0.9 and "Warning" not in outcome.messages


def test_marks_in_an_unknown_language_are_not_taken_for_classes(project):
    marked(project, "kyllä", "ei")
    assert run_on_marks(project).fails_with("'kyllä'", "1 for yes")


def test_what_a_blank_mark_was_taken_for_is_told(project):
    marked(project, "x", "")
    assert "every row gets a class" in run_on_marks(project).messages
    project.rows[project.sets.index([])]["cost"] = "0"
    assert "taken as" not in run_on_marks(project).messages
    for row in project.rows[:40]:
        row["staff"] = row["staff"] or "0"
    assert "under 'cost', 'wait', which was taken as no" in run_on_marks(project).messages


def test_a_column_of_marks_follows_its_class_when_that_is_renamed(project):
    marked(project, "1", "0")
    labels = run_on_marks(project, "--rename", "wait=delay").labels
    back = pd.read_csv(project.out / "labelled.csv")
    assert "gbflow_is_wait" not in back
    assert back["gbflow_is_delay"].tolist() == ["delay" in label for label in labels]


def test_an_unreached_row_gets_no_marks(project):
    marked(project, "1", "0", count=1)
    assert "two labels differ" in run_on_marks(project).messages
    assert {row["gbflow_is_cost"] for row in read_rows(project.out / "labelled.csv")[1:]} == {""}


def test_any_class_can_head_a_column_in_spss(project, classify, tmp_path):
    marked(project, 1.0, 0.0)
    frame = pd.DataFrame(project.rows).replace("", np.nan).infer_objects()
    pyreadstat.write_sav(frame, tmp_path / "t.sav")
    flags = "--label", "cost:wait", "--several", "--rename", "wait=long wait (1h)"
    assert classify(tmp_path / "t.sav", *flags).status == 0
    assert "gbflow_is_long_wait__1h_" in pyreadstat.read_sav(project.out / "labelled.sav")[0]


def test_lists_in_parquet_come_back_as_lists(project, classify, tmp_path):
    kinds = [names if row < 40 else None for row, names in enumerate(project.sets)]
    pd.DataFrame(project.rows).assign(kind=kinds).to_parquet(tmp_path / "t.parquet")
    assert classify(tmp_path / "t.parquet", "--label", "kind", "--several").status == 0
    back = pd.read_parquet(project.out / "labelled.parquet")
    assert list(map(list, back["gbflow_label"][:40])) == project.sets[:40]


def test_booleans_in_parquet_come_back_as_booleans(project, classify, tmp_path):
    marked(project, True, False)
    pd.DataFrame(project.rows).replace({"": None}).to_parquet(tmp_path / "t.parquet")
    outcome = classify(tmp_path / "t.parquet", "--label", "cost:wait", "--several")
    back = pd.read_parquet(project.out / "labelled.parquet")["gbflow_is_wait"]
    assert back.tolist() == ["wait" in label for label in outcome.labels]


@pytest.mark.parametrize("name", ["Cost, fees", "Q#1 cost"])
def test_a_comma_or_a_hash_inside_a_name_is_kept_beside_another_joiner(project, name):
    write(project, lambda names: ";".join(names).replace("cost", name) or "none")
    assert f"p_{name}" in project.run("--several").rows[0]


def test_two_numbered_classes_that_became_one_number_are_pointed_out(project):
    write(project, lambda names: ";".join(str(NAMES.index(name) + 1) for name in names) or "none")
    assert "write 1;2" not in project.run("--several").messages
    sheet = read_rows(project.out / "next_labels.csv")
    sheet[0]["answer"] = "1.2"
    save(project.out / "next_labels.csv", sheet)
    assert "write 1;2" in project.run("--several").messages
    project.rows[0]["kind"] = "2.3"
    assert "write 2;3" in project.run("--several").messages
    assert "for a number" not in project.run("--several", "--exact-classes").messages


def test_the_sheet_takes_sets_in_any_order_and_an_audit_compares_them_whole(project):
    project.run("--several", "--audit", 30)
    sheet = read_rows(project.out / "next_labels.csv")
    for line in sheet:
        line["answer"] = ", ".join(project.sets[int(line["id"][1:])][::-1]).upper() or "None"
    save(project.out / "next_labels.csv", sheet)
    outcome = project.run("--several")
    given = [(n, row["label"]) for n, row in enumerate(outcome.rows) if row["status"] == "given"]
    assert len(given) == 70 and all(label == project.texts[n] for n, label in given)
    assert int(outcome.messages.split("audit: ")[1].split()[0]) >= 25
    assert project.run().fails_with("--several")
    renamed = project.run("--several", "--rename", "wait=delay")
    assert {"cost;delay", "delay;staff"} <= set(renamed.labels)
    assert "wait" not in "".join(renamed.labels)


def test_sets_may_be_typed_into_the_sheets_own_label_column(project):
    project.run("--several", "--audit", 20)
    sheet = read_rows(project.out / "next_labels.csv")
    for line in sheet:
        line["kind"] = project.texts[int(line["id"][1:])]
    save(project.out / "next_labels.csv", sheet)
    assert "60 given" in project.run("--several").messages


def answer(page, project, leaving_out=None):
    row = page.row
    page.post("answer", answer=[name for name in project.sets[row] if name != leaving_out])
    return row


def test_a_class_added_midway_is_unknown_before_and_the_likeliest_rows_come_again(project):
    write(project, str, count=0)
    page = Page(project, "--several")
    early = [answer(page, project, "wait") for _ in range(30)]
    missed = {row for row in early if "wait" in project.sets[row]}
    later = [answer(page, project) for _ in range(45)]
    again = set(early) & set(later)
    assert len(missed) > 4 and len(again & missed) >= len(missed) - 1
    assert len(again) <= len(missed) + 4
    page.post("finish")
    rows = read_rows(project.out / "predictions.csv")
    assert all(rows[row]["label"] == project.texts[row] for row in again)
    assert page.get()["disputed"] == 0


def test_the_sheet_asks_again_too_and_until_then_the_new_class_is_a_prediction(project):
    write(project, without_wait, count=20)
    project.run("--several", "--audit", 40)
    for _ in range(2):
        sheet = answer_sheet(project)
        rows = project.run("--several").rows[:20]
        assert share_right([row["label"] for row in rows], project.texts[:20]) >= 0.9
    again = [int(line["id"][1:]) for line in sheet if line["gbflow_earlier"]]
    assert again and all(rows[row]["status"] == "given" for row in again)
    others = [row for row in set(range(20)) - set(again) if "wait" in rows[row]["label"]]
    assert others and all(rows[row]["status"] == "predicted" for row in others)


def test_a_promise_is_of_whole_sets(project):
    page = Page(project, "--several", "--promise", 85)
    while not page.get()["promise"]["kept"]:
        answer(page, project)
    assert page.get()["labelled"] < 130
    assert "promise is kept" in page.post("finish")["finished"]["summary"]
    labels = [row["label"] for row in read_rows(project.out / "predictions.csv")]
    assert share_right(labels, project.texts) >= 0.85


def without_wait(names):
    return ";".join(name for name in names if name != "wait") or "none"


def answer_sheet(project, texts=None):
    sheet = read_rows(project.out / "next_labels.csv")
    for line in sheet:
        line["answer"] = (texts or project.texts)[int(line["id"][1:])]
    save(project.out / "next_labels.csv", sheet)
    return sheet


def until_kept(project, texts, *flags):
    for _ in range(10):
        outcome = project.run("--several", "--next-labels", 25, *flags)
        if "promise is kept" in outcome.messages:
            return outcome
        answer_sheet(project, texts)
    raise AssertionError(outcome.messages)


def test_a_class_that_comes_after_the_test_reopens_the_promise(project):
    write(project, without_wait, count=60)
    earlier = list(map(without_wait, project.sets))
    assert until_kept(project, earlier, "--promise", 85).labels == earlier
    answer_sheet(project)
    outcome = project.run("--several", "--promise", 85)
    assert "p_wait" in outcome.rows[0] and "not kept" in outcome.messages
    outcome = until_kept(project, project.texts, "--promise", 85)
    assert share_right(outcome.labels, project.texts) >= 0.85
    assert sum(row["status"] == "predicted" for row in outcome.rows) > 50


def test_the_tables_rows_are_unread_in_a_search_for_a_class_that_it_lacks(project):
    write(project, without_wait, count=150)
    flags = "--several", "--find", "wait", "--next-labels", 20
    assert "with 0 of 200 rows read" in project.run(*flags).messages
    assert "with 0 of 200 rows read" in project.run(*flags).messages  # nothing was typed
    for _ in range(2):
        answer_sheet(project)
        outcome = project.run(*flags)
    assert "with 40 of 200 rows read" in outcome.messages
    read = [(n, row["label"]) for n, row in enumerate(outcome.rows) if not row["rank"]]
    assert all(label == project.texts[n] for n, label in read)
    assert sum(n < 150 and "wait" in label for n, label in read) > 10


def test_undo_shows_a_row_that_was_asked_again_once_more(project):
    write(project, str, count=0)
    page = Page(project, "--several")
    early = [answer(page, project, "wait") for _ in range(15)]
    while page.row not in early:
        answer(page, project)
    before, row = page.get()["question"]["ticked"], answer(page, project)
    page.post("undo")
    assert (page.row, page.get()["question"]["ticked"]) == (row, before)
    page.post("redo")
    assert page.row != row and page.controller.sitting.labels[row] == project.texts[row]


def test_a_search_counts_every_row_that_has_the_class(project):
    page = Page(project, "--several", "--find", "wait")
    read = [answer(page, project) for _ in range(15)]
    assert sum("wait" in project.sets[row] for row in read) >= 14
    found = sum("wait" in project.sets[row] for row in (*range(40), *read))
    assert page.get()["finding"]["found"] == found
    assert f"Found: {found} 'wait'" in page.post("finish")["finished"]["summary"]
    assert sum(bool(row["rank"]) for row in read_rows(project.out / "predictions.csv")) == 145


def test_the_workflow_predicts_parts_and_runs_trials(project, tmp_path):
    (tmp_path / "parts").mkdir()
    save(tmp_path / "parts/a.csv", project.rows[:30])
    save(tmp_path / "parts/b.csv", project.rows[30:])
    write(project, SPELLINGS["|"], count=200)
    save(project.path, project.rows)
    data, evaluate = {"label": "kind", "several": True}, {"labels": [40]}
    experiments = {
        "parts": {"data": data | {"table": "parts"}},
        "trials": {"data": data | {"table": "table.csv"}, "evaluate": evaluate, "predict": False},
    }
    config = write_config(tmp_path / "c.yaml", {"trials": 2, "experiments": experiments})
    snakemake(tmp_path, "--configfile", config)
    rows = read_rows(tmp_path / "results/parts/predictions.csv")
    assert share_right([row["label"] for row in rows], project.texts) > 0.9
    assert [row["status"] for row in rows] == ["given"] * 40 + ["predicted"] * 160
    (cell,) = read_rows(next((tmp_path / "results").rglob("accuracy.csv")))
    assert 0.8 < float(cell["mean"]) <= 1
