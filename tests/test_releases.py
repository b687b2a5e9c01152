"""What a release offered may grow, but never shrink or change its order."""

import shutil

import numpy as np
import pandas as pd
import pytest
import surface
import yaml
from conftest import IRIS, ROOT, read_rows
from page_client import labelling_page

import gbflow
from gbflow.cli.main import main
from gbflow.runs.config.resolving import read_config, resolve
from gbflow.runs.reports import tables

RELEASES = sorted((ROOT / "tests/releases").iterdir())


def releases_with(name):
    having = [folder for folder in RELEASES if (folder / name).exists()]
    assert having, name
    return pytest.mark.parametrize("release", having, ids=lambda folder: folder.name)


every_release = releases_with("surface.yaml")


def promised(release, part):
    return yaml.safe_load((release / "surface.yaml").read_text(encoding="utf-8"))[part]


def starts_with(present, earlier):
    return list(present)[: len(earlier)] == earlier


@every_release
def test_earlier_calls_still_fit(release):
    present = surface.signatures()
    for name, old in promised(release, "signatures").items():
        new = present[name]
        assert len(new["positional"]) >= len(old["positional"]), name
        for before, now in zip(old["positional"], new["positional"], strict=False):
            assert before in (now, now.partition("=")[0]), name  # it may gain a default
        added = new["positional"][len(old["positional"]) :] + new["keyword"]
        assert set(old["keyword"]) <= set(added), name
        assert all("=" in text or "*" in text for text in set(added) - set(old["keyword"])), name


@pytest.mark.parametrize("part", ["base_classes", "attributes"])
@every_release
def test_objects_keep_what_they_had(release, part):
    present = getattr(surface, part)()
    for name, old in promised(release, part).items():
        assert set(old) <= set(present[name]), name


@every_release
def test_earlier_flags_are_taken_as_before(release):
    present = surface.flags()
    for command, flags in promised(release, "flags").items():
        for flag, old in flags.items():
            new = present[command][flag]
            assert (new["values"], new["repeats"]) == (old["values"], old["repeats"]), flag
            before, now = set(old["choices"].split()), set(new["choices"].split())
            assert not now or set() < before <= now, flag  # no choices means that any value goes


@every_release
def test_every_earlier_config_key_is_taken(release):
    path = release / "every_key.yaml"
    config = read_config(path)
    for source in ("offline", "original"):
        resolve(config | {"source": source}, [path])
    with pytest.raises(ValueError, match="trails"):
        resolve(config | {"trails": 2}, [path])


@every_release
def test_output_files_start_with_their_earlier_columns(release, classify):
    columns = promised(release, "columns")
    outcome = classify(IRIS, "--label", "species")
    assert {row["status"] for row in outcome.rows} == {"given", "predicted"}
    for name in columns.keys() & {"predictions.csv", "next_labels.csv", "labelled.csv"}:
        assert starts_with(read_rows(outcome.folder / name)[0], columns[name])
    for name in ("model.yaml", "run.json", "report.html"):
        assert (outcome.folder / name).stat().st_size
    for name, write in (("accuracy.csv", tables.accuracy_csv), ("trials.csv", tables.trials_csv)):
        assert starts_with(write([]).strip().split(","), columns[name])


@releases_with("project")  # the releases that had a page
def test_the_page_keeps_its_routes_and_fields(release):
    present = surface.page()
    for part, old in promised(release, "page").items():
        assert {name: present[part].get(name, "gone") for name in old} == old


@pytest.fixture
def project(release, tmp_path):
    """A copy of the release's table and output folder, and what is known to be in them."""
    folder = shutil.copytree(release / "project", tmp_path / "project")
    expected = yaml.safe_load((folder / "expected.yaml").read_text(encoding="utf-8"))
    labels = {row["id"]: row["topic"] for row in read_rows(folder / "tickets.csv") if row["topic"]}
    for answers in expected["answers"].values():
        labels |= answers
    assert expected["undone"] not in labels
    return (folder / "tickets.csv", "--label", "topic"), folder / "out", labels, expected["audit"]


def given_in(rows):
    return {row["id"]: row["label"] for row in rows if row["status"] == "given"}


@releases_with("project")
def test_an_earlier_folder_keeps_every_answer_through_two_runs(project, classify):
    arguments, out, labels, _ = project
    assert given_in(classify(*arguments, out=out).rows) == labels
    record = read_rows(out / "answers.csv")
    assert given_in(classify(*arguments, out=out).rows) == labels
    assert read_rows(out / "answers.csv") == record


@releases_with("project")
def test_the_page_opens_an_earlier_folder_with_its_audit(project):
    arguments, out, labels, audit = project
    with labelling_page(out, *arguments) as page:
        state = page.state()
        page.act("finish")
    assert state["labelled"] == len(labels)
    assert {count: state["accuracy"]["measured"][count] for count in audit} == audit
    assert given_in(read_rows(out / "predictions.csv")) == labels


@releases_with("models")
@pytest.mark.parametrize("kind", ["text", "cells"])
def test_an_earlier_model_predicts_what_it_did(release, kind, tmp_path):
    models = release / "models"
    (new,) = models.glob(f"{kind}-new.*")
    assert main(["predict", str(models / f"{kind}.h5"), str(new), "--out", str(tmp_path)]) == 0
    before = pd.read_csv(models / f"{kind}-predictions.csv")
    now = pd.read_csv(tmp_path / "predictions.csv")[before.columns]
    pd.testing.assert_frame_equal(now, before, atol=1e-4)


@releases_with("models")
def test_earlier_models_load_in_python(release):
    models = release / "models"
    found = gbflow.load(models / "text.h5").predict_proba(pd.read_csv(models / "text-new.csv"))
    before = pd.read_csv(models / "text-predictions.csv").filter(regex="^p_")
    assert np.allclose(found, before, atol=1e-4)
    rows = pd.read_csv(models / "regression.csv")
    values = rows.pop("expected")
    assert np.allclose(gbflow.load(models / "regression.h5").predict(rows), values, atol=1e-4)
