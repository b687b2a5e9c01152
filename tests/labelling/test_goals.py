"""--promise and --find, on the page, with the sheet and in the workflow."""

import numpy as np
import pytest
from conftest import read_rows, snakemake
from projects import Page, Project, save

from gbflow import InputError, next_labels
from gbflow.cli.main import main
from gbflow.labelling.answers import ledger
from gbflow.labelling.answers.merging import merge
from gbflow.labelling.promise.frozen import Attempts
from gbflow.method.graphs.graph import Graph
from gbflow.model import tuning
from gbflow.model.learners import Model
from gbflow.model.ranking import Ranker

KEPT = "The promise is kept"
PROMISE, FIND = ("--promise", 85), ("--find", "rare")


@pytest.fixture
def project(tmp_path, classify):
    """240 rows, of which a sixth are rare and overlap the others a little. 45 are labelled."""
    project, is_rare = Project(tmp_path, classify), np.arange(240) % 6 == 0
    points = np.random.default_rng(1).normal(size=(240, 2)) + 2.6 * is_rare[:, None]
    project.rows = [{"x": str(x), "y": y, "kind": ""} for x, y in points.round(6).tolist()]
    project.truth = {
        row["x"]: "rare" if r else "usual" for row, r in zip(project.rows, is_rare, strict=True)
    }
    for row in project.rows[:45]:
        row["kind"] = project.truth[row["x"]]
    return project


def attempts(project):
    return Attempts.of(ledger.read(project.out / "answers.csv"))


def answer(page, project):
    return page.post("answer", answer=project.truth[project.rows[page.row]["x"]])


def until_kept(project, *flags):
    for _ in range(25):
        if KEPT in (outcome := project.run(*flags)).messages:
            return outcome
        project.answer(500)
    raise AssertionError(outcome.messages)


def test_a_sheet_keeps_a_promise_and_the_tested_table_is_written(project):
    outcome = until_kept(project, *PROMISE)
    assert "betting martingale" in outcome.page and "Expected accuracy" not in outcome.page
    tested = {row["x"]: label for row, label in zip(project.rows, outcome.labels, strict=True)}
    assert np.mean([tested[x] == project.truth[x] for x in tested]) >= 0.85
    assert sum(row["status"] == "predicted" for row in outcome.rows) > 120

    # Corrections that turn the model round, and a sort: the open rows keep their tested classes.
    project.rows.reverse()
    for row in project.rows[-45:]:
        row["kind"] = {"rare": "usual", "usual": "rare"}[row["kind"]]
    for hidden in project.out.glob(".next*"):
        hidden.unlink()
    again, plain = project.run(*PROMISE), project.run
    rows = [(row, own["x"]) for row, own in zip(again.rows, project.rows, strict=True)]
    predicted = [(row, x) for row, x in rows if row["status"] == "predicted"]
    assert KEPT in again.messages and all(row["label"] == tested[x] for row, x in predicted)
    assert all(row["confidence"] == row[f"p_{row['label']}"] for row, _ in predicted)
    labels = again.labels
    assert plain().labels != labels


@pytest.mark.parametrize("change", ["cell", "row", "model", "lines"])
def test_a_change_withdraws_the_promise_and_spends_its_risk(project, change):
    until_kept(project, *PROMISE)
    (project.out / "next_labels.csv").unlink()
    if change == "cell":
        project.rows[100]["y"] += 1
    elif change == "row":
        project.rows.append({"x": "9.5", "y": 0, "kind": ""})
    elif change == "lines":
        lines = read_rows(project.out / "answers.csv")
        save(project.out / "answers.csv", [line for line in lines if not line["frozen"]])
    outcome = project.run(*PROMISE, *["--k", 5] * (change == "model"))
    assert outcome.status == 0 and KEPT not in outcome.messages
    assert attempts(project).whole[-1].attempt == 2


def test_undo_skip_and_a_restart_neither_redraw_nor_reset(project):
    page = Page(project, *PROMISE)
    assert page.get()["question"]["audit"] and not page.get()["question"]["likeliest"]
    names, first = attempts(project).names, page.row
    answer(page, project)
    second = page.row
    page.post("undo")
    assert page.row == first and "nothing to undo" in page.post("undo")["error"]
    assert Page(project, *PROMISE, "--seed", 0).row == first
    page.post("skip")
    assert page.row == second and answer(page, project)["promise"]["skipped"] == 1
    page = Page(project, *PROMISE)
    assert page.row == first and page.get()["promise"]["skipped"] == 1
    while not (state := answer(page, project))["promise"]["kept"]:
        assert not state["settled"]
    assert state["settled"] and state["accuracy"]["expected"] is None and state["labelled"] < 120
    assert attempts(project).names == names and len(names) == 1

    record = page.controller.journal.record
    quick, whole = record.answered, merge(record.data, record.rows, record.events, False, {}, {})
    assert quick.answers == whole.answers and quick.tests == whole.tests
    assert (
        quick.data.codes == whole.data.codes
    ).all() and quick.said.opinions == whole.said.opinions

    assert page.post("rename", old="rare", new="odd")["promise"]["kept"]
    assert KEPT in page.post("finish")["finished"]["summary"]
    assert not page.post("undo")["formerNames"] and not page.post("undo")["promise"]["kept"]


def test_a_goal_that_is_left_off_the_next_run_is_pointed_out(project):
    project.run(*FIND, *PROMISE)
    assert "The last run" not in project.run(*FIND, "--promise", 90).messages
    told = project.run(*FIND).messages
    assert "had --promise 90, and this one has not" in told and "had --find" not in told
    assert "had --find rare, and" in " ".join(Page(project).get()["warnings"])


def test_a_costly_promise_says_so_and_offers_a_lower_one(project):
    for row in project.rows[:105]:
        row["kind"] = project.truth[row["x"]]
    told = project.run("--promise", 99.5).messages
    assert "most of the table" in told and "looks within reach" in told


def test_finding_on_the_page_from_no_labels(project):
    for row in project.rows:
        row["kind"] = ""
    page = Page(project, *FIND)
    assert [known["name"] for known in page.get()["classes"]] == ["rare", "not rare"]
    page.post("pick", row=0)
    for _ in range(60):
        state = answer(page, project)
        assert not state["settled"] and not any(state["accuracy"].values())
    assert state["finding"]["found"] >= 36 and state["finding"]["curve"][-1][0] == 60


def test_a_sheet_finds_what_it_promises_and_ranks_the_rest(project):
    outcome = until_kept(project, *FIND, *PROMISE, "--next-labels", 20)
    given = [row["label"] for row in outcome.rows if row["status"] == "given"]
    assert given.count("rare") >= 34 and len(given) < 200
    assert "accura" not in (outcome.page + outcome.messages).lower()
    unread = sorted((row for row in outcome.rows if row["rank"]), key=lambda row: int(row["rank"]))
    chances = [float(row["p_rare"]) for row in unread]
    assert len(unread) == 240 - len(given) and chances == sorted(chances, reverse=True)
    assert "gbflow_rank" in read_rows(project.out / "labelled.csv")[0]


def test_a_mistyped_goal_is_refused(project, capsys):
    assert project.run("--find", "rarer").fails_with("no class 'rarer'", "'rare'")
    with pytest.raises(SystemExit):
        project.run("--promise", 0.95)
    assert "such as 95" in capsys.readouterr().err


def test_a_test_that_the_workflow_starts_reaches_the_record(project, tmp_path):
    save(project.path, project.rows)
    config, project.out = tmp_path / "c.yaml", tmp_path / "results/table"
    flags = "--label", "kind", "--promise", "75", "--next-labels", "40", "--out", str(config)
    assert main(["init", str(project.path), *flags]) == 0
    snakemake(tmp_path, "results/table/report.html", "--configfile", config)
    assert "is not kept yet" in (project.out / "report.html").read_text()
    project.answer(500)
    assert KEPT in project.run("--promise", 75).messages and attempts(project).next == 2


def test_finding_in_python(project):
    points = np.array([[float(row["x"]), row["y"]] for row in project.rows])
    labels = np.array([row["kind"] or None for row in project.rows])
    rows = next_labels(points, labels, 15, find="rare")
    assert rows.min() >= 45 and (rows % 6 == 0).sum() >= 14
    with pytest.raises(InputError, match="none of the classes"):
        next_labels(points, labels, find="rar")


def test_the_ranking_is_weighted_ridge_regression():
    from sklearn.linear_model import Ridge

    points = np.random.default_rng(0).normal(size=(40, 3))
    ranker = Ranker(Model(Graph.from_points(points, k=4), points), [])
    parts = [
        np.sqrt(scale) * (f @ np.eye(f.shape[1]) - mean) for scale, f, mean in ranker._features
    ]
    features, signs = np.column_stack([*parts, np.ones(40)]), np.r_[[1] * 3, [-1] * 9]

    def ridge(rows):
        weights = 12 / np.where(signs > 0, 3, 9)
        model = Ridge(tuning.FINDING_NOISE, fit_intercept=False)
        return model.fit(features[rows], signs[rows], weights[rows]).predict(features)

    ranker.scores(np.array([1, 20]), np.arange(3, 7))  # which leaves its Gram matrix behind
    scores = ranker.scores(np.arange(3), np.arange(3, 12)).of_rows
    assert scores[12:] == pytest.approx(ridge(np.arange(12))[12:])
    assert scores[0] == pytest.approx(ridge(np.arange(1, 12))[0])
