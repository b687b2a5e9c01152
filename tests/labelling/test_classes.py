"""Classes that are given in advance, renamed or merged."""

import pytest
from conftest import Outcome, read_rows, snakemake
from projects import Page, Project, as_workbook, save

from gbflow.cli.main import main
from gbflow.errors import InputError
from gbflow.labelling.answers.class_list import read_class_list


@pytest.fixture
def audited(tmp_path, classify):
    project = Project(tmp_path, classify)
    project.run("--audit", 20)
    project.answer(20)
    project.run()
    return project


def checks(project):
    answers = Page(project).controller.sitting.answers.values()
    return [answer.predicted == answer.answer for answer in answers if answer.asked == "audit"]


def renamed(labels, old, new):
    return {x: new if name == old else name for x, name in labels.items()}


def test_the_table_the_audit_and_late_sheets_follow_a_renaming(audited):
    late = [line | {"answer": "ant"} for line in read_rows(audited.out / "next_labels.csv")[:1]]
    colour = Page(audited).get()["classes"][0]["colour"]
    for _ in range(2):
        outcome = audited.run("--rename", "ant=zebra")
        assert audited.labels_after(outcome) == renamed(audited.given, "ant", "zebra")
    assert len(read_rows(audited.out / "answers.csv")) == 21
    assert f".k2 {{ --colour: {colour}; }}" in outcome.page
    assert checks(audited) == [True] * 20
    as_workbook(audited.out / "next_labels.csv", late)
    outcome = audited.run("--rename", "zebra=cow")
    assert set(outcome.labels) == {"bée", "cow"} and "merged" in outcome.messages
    assert checks(audited) == [True] * 20


def test_a_renaming_that_cannot_be_meant_is_refused_and_records_nothing(audited):
    audited.run("--rename", "ant=emmet")
    record = (audited.out / "answers.csv").read_bytes()
    assert audited.run("--rename", "cw=ox").fails_with("no class 'cw'", "'cow'")
    assert audited.run("--rename", "cow=ant").fails_with("still means")
    assert audited.run("--rename", "cow=bée", "--rename", "bée=cow").fails_with("both a new name")
    assert (audited.out / "answers.csv").read_bytes() == record


def test_a_class_that_was_renamed_in_the_table_alone_is_pointed_out(audited):
    audited.rows[0]["kind"] = "emmet"
    assert "class 'emmet', and no longer 'ant'" in audited.run().messages
    assert set(audited.run("--rename", "ant=emmet").labels) == {"emmet", "bée", "cow"}


def test_a_renaming_comes_with_its_file_and_two_that_differ_wait_for_a_choice(audited):
    files = []
    for name in ("emmet", "pismire"):
        audited.out = audited.out.with_name(name)
        audited.run("--rename", f"ant={name}")
        files.append(f"--answers={audited.out / 'answers.csv'}")
    outcome = audited.run(*files)
    assert "renames 'ant' to 'emmet'" in outcome.messages and "ant" in outcome.labels
    assert "different new names: emmet, pismire" in outcome.messages
    assert set(audited.run(*files, "--rename", "ant=emmet").labels) == {"emmet", "bée", "cow"}


def test_the_audit_follows_a_class_that_was_renamed_by_hand(audited):
    for row in audited.rows:
        row["kind"] = row["kind"].replace("ant", "emmet")
    lines = read_rows(audited.out / "answers.csv")
    lines = [line | {"answer": line["answer"].replace("ant", "emmet")} for line in lines]
    save(audited.out / "answers.csv", lines)
    assert checks(audited) == [True] * 20
    save(
        audited.out / "answers.csv", [dict(list(line.items())[:13]) for line in lines]
    )  # the first format
    assert "predicted as 'ant', which is no class now" in audited.run().messages
    assert "no class now" not in audited.run("--rename", "ant=emmet").messages
    assert checks(audited) == [True] * 20


@pytest.mark.parametrize(
    "text",
    [
        "class,description\nbig cat,Lions, tigers\ndog,\n",
        'big cat,"Lions, tigers"\n\ndog\n',
        "big cat: Lions, tigers\ndog\n",
        "Our classes\n\nNo.;Name;Definition\n1;big cat;Lions, tigers\n2;dog;\n",
    ],
)
def test_a_list_of_classes_in_its_usual_forms(tmp_path, text):
    (path := tmp_path / "classes.txt").write_text(text, encoding="utf-16")
    assert read_class_list(path, "kind", False) == {"big cat": "Lions, tigers", "dog": ""}


def test_a_class_that_is_listed_twice_is_refused(tmp_path):
    (path := tmp_path / "classes.txt").write_text("big cat\nold dog\nBig Cat\n")
    with pytest.raises(InputError, match="row 3: 'Big Cat' is listed twice"):
        read_class_list(path, "kind", False)


def test_the_workflow_takes_the_keys_that_init_writes_and_a_dry_run_takes_nothing(
    tmp_path, classify, monkeypatch
):
    project = Project(tmp_path, classify)
    project.out = tmp_path / "results/table"
    project.run()
    project.answer()
    (tmp_path / "classes.txt").write_text("ant\nbée\ncow\n", encoding="utf-8")
    (tmp_path / "bob.csv").write_text("id,answer\n60,dog\n")
    monkeypatch.chdir(tmp_path)
    flags = "--by Ann --classes classes.txt --answers bob.csv --rename ant=emmet --out c/c.yaml"
    assert main(["init", "table.csv", "--label", "kind", *flags.split()]) == 0
    target = ("results/table/labelled.csv", "--configfile", tmp_path / "c/c.yaml")
    assert "4 new answers" in snakemake(tmp_path, *target, "--dry-run").stdout
    assert "4 new answers" in snakemake(tmp_path, *target, "--dag").stdout
    assert not (project.out / "answers.csv").exists()
    snakemake(tmp_path, *target)
    outcome = Outcome(0, "", project.out)
    expected = renamed(project.given, "ant", "emmet") | {project.rows[59]["x"]: "dog"}
    assert project.labels_after(outcome) == expected
    assert "not in the list of classes" in outcome.page
    assert {line["by"] for line in read_rows(project.out / "answers.csv")} == {"Ann"}
    again = classify("--config", project.out / "model.yaml", out=tmp_path / "again")
    assert project.labels_after(again) == expected


def test_a_renaming_corrects_no_label_and_another_table_is_not_compared(tmp_path, classify):
    project = Project(tmp_path, classify)
    project.run()
    assert "corrected" not in project.run("--rename", "ant=zebra").messages
    for row in project.rows:
        row["x"], row["y"] = row["y"], row["x"]
    assert "Since the last run: No row is the same" in project.run().messages
