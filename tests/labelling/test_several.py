"""Several classes a row, from the file through the sheet and the page to the file given back."""

import json

import numpy as np
import pandas as pd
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


def test_lists_in_parquet_come_back_as_lists(project, classify, tmp_path):
    kinds = [names if row < 40 else None for row, names in enumerate(project.sets)]
    pd.DataFrame(project.rows).assign(kind=kinds).to_parquet(tmp_path / "t.parquet")
    assert classify(tmp_path / "t.parquet", "--label", "kind", "--several").status == 0
    back = pd.read_parquet(project.out / "labelled.parquet")
    assert list(map(list, back["gbflow_label"][:40])) == project.sets[:40]


def test_a_comma_inside_a_name_is_kept_beside_another_joiner(project):
    write(project, lambda names: ";".join(names).replace("cost", "Cost, fees") or "none")
    assert "p_Cost, fees" in project.run("--several").rows[0]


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
    write(project, lambda names: ";".join(n for n in names if n != "wait") or "none", count=20)
    project.run("--several", "--audit", 40)
    for _ in range(2):
        sheet = read_rows(project.out / "next_labels.csv")
        for line in sheet:
            line["answer"] = project.texts[int(line["id"][1:])]
        save(project.out / "next_labels.csv", sheet)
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
