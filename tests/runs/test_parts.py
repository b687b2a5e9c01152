"""A table in parts: which files count, the sample, and the workflow from end to end."""

import os
import re

import numpy as np
import pandas as pd
import pytest
from conftest import read_rows, snakemake, write_config

from gbflow import GBFlowWarning, InputError
from gbflow.data.store.records import from_tree, to_tree
from gbflow.model.predictor.file import read_model
from gbflow.runs.config.parts import find_parts, is_in_parts
from gbflow.runs.config.resolving import resolve
from gbflow.runs.config.run import Plan
from gbflow.runs.datasets import sample as sampling
from gbflow.runs.steps import parts as steps
from gbflow.runs.steps.parts_fit import fit_parts, label_part
from gbflow.runs.steps.preparation import prepare


def invented(rows, seed=0):
    """Three clear classes, the last with a hundredth of the rows; three labels each."""
    random = np.random.default_rng(seed)
    truth = random.choice(["left", "right", "rare"], rows, p=[0.5, 0.49, 0.01])
    centres = {"left": [0, 0, 0], "right": [8, 0, 0], "rare": [0, 12, 12]}
    points = random.normal(size=(rows, 3)) + [centres[name] for name in truth]
    frame = pd.DataFrame(points.round(4), columns=list("xyz"))
    frame["kind"] = pd.Series(truth).where(pd.Series(truth).groupby(truth).cumcount() < 3, "")
    return frame, truth


def split(frame, folder, cuts, ending="csv"):
    folder.mkdir(parents=True)
    for number, rows in enumerate(np.split(np.arange(len(frame)), cuts)):
        write = pd.DataFrame.to_csv if ending == "csv" else pd.DataFrame.to_parquet
        write(frame.iloc[rows], folder / f"part-{number}.{ending}", index=False)
    return folder


def config_for(table, **data):
    return {"experiments": {"e": {"data": {"table": str(table), "label": "kind", **data}}}}


def plan_of(table, **data):
    return Plan(resolve(config_for(table, **data)), table.parent / "results")["e"]


def sampled(table):
    return steps.sampled_dataset(plan_of(table).dataset["settings"], pool_of(table))


def pool_of(table):
    plan = plan_of(table)
    drawn = (steps.sample_part(plan.sample(part)["settings"]) for part in plan.parts.paths)
    stored = (from_tree(steps.PartSample, to_tree(part)) for part in drawn)
    return steps.pool(plan.pool["settings"], stored)


def cells_of(pool):
    table = pool.sample.table
    columns = {name: table.texts(table.find(name, "")) for name in sorted(table.names)}
    return pd.DataFrame(columns).astype(dict.fromkeys("xyz", float))


@pytest.fixture(autouse=True)
def small_sample(monkeypatch, tmp_path):
    monkeypatch.setattr(sampling, "SAMPLE_ROWS", 200)
    monkeypatch.chdir(tmp_path)


def test_parts_are_found_in_order_without_bookkeeping_files(tmp_path):
    names = ["p-10.csv", "p-2.csv", "p-2.parquet", "y=1/a.csv.gz", "_SUCCESS", ".p.crc", "x.xlsx"]
    for name in [*names, "results/e/predictions.csv"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    found = find_parts(".", tmp_path / "results")
    assert list(found.paths.values()) == ["p-2.csv", "p-2.parquet", "p-10.csv", "y=1/a.csv.gz"]
    assert found.left_out == ["x.xlsx"]
    assert list(find_parts("p-*.csv", tmp_path / "results").paths) == ["p-2", "p-10"]
    (tmp_path / "odd[1].csv").touch()
    assert [is_in_parts(name) for name in ("odd[1].csv", "*.csv", "y=1")] == [False, True, True]


def test_the_sample_is_the_same_however_the_rows_are_split_and_saved(tmp_path):
    frame, _ = invented(3000)
    frame["note"] = ["word " * (row % 40) for row in range(len(frame))]  # rows of unequal cost
    frame["note"] = frame["note"].str.strip()
    shuffled = frame.sample(frac=1, random_state=1)[frame.columns[::-1]]
    first, *others = (
        cells_of(pool_of(folder))
        for folder in (
            split(frame, tmp_path / "one", []),
            split(frame, tmp_path / "uneven", [40, 40, 700, 2900]),
            split(shuffled, tmp_path / "typed", range(100, 3000, 100), "parquet"),
        )
    )
    assert 50 < len(first) < 200
    assert all(first.equals(other) for other in others)
    assert (first["kind"] != "").sum() == 9


def test_the_sample_is_uniform(tmp_path):
    frame, _ = invented(4000)
    frame["x"] = np.arange(4000) / 4
    pool = pool_of(split(frame, tmp_path / "parts", [1000]))
    counts = np.bincount(cells_of(pool).query("kind == ''")["x"].astype(int) // 250)
    assert np.abs(counts - 50).max() < 20
    assert pool.rows == {"part-0.csv": 1000, "part-1.csv": 3000}


def test_repeated_rows_keep_their_proportions(tmp_path):
    frame = pd.DataFrame({"x": [1] * 900 + [2] * 97 + [3] * 3, "y": 0, "z": 0, "kind": ""})
    pool = pool_of(split(frame, tmp_path / "parts", [300, 950]))
    assert cells_of(pool)["x"].value_counts().to_dict() == {1: 180, 2: 19, 3: 1}


def test_a_marker_on_most_rows_does_not_crowd_out_the_labels(tmp_path, monkeypatch):
    monkeypatch.setattr(sampling, "MOST_WITH_ONE_LABEL", 50)
    frame, _ = invented(3000)
    kinds = cells_of(pool_of(split(frame.replace("", "NA"), tmp_path / "parts", [999])))["kind"]
    assert (kinds != "NA").sum() == 9
    assert len(kinds) < 220


def test_parts_with_other_columns_are_refused(tmp_path):
    frame, _ = invented(300)
    folder = split(frame, tmp_path / "parts", [100])
    frame.rename(columns={"y": "why"}).to_csv(folder / "part-2.csv", index=False)
    with pytest.raises(InputError, match=r"part-2\.csv and .*part-0\.csv differ.*'why', 'y'"):
        pool_of(folder)


def test_a_bad_cell_is_placed_in_its_part(tmp_path):
    frame, _ = invented(150)
    frame["x"] = frame["x"].astype(object).mask(frame.index == 120, "tall")
    folder = split(frame, tmp_path / "parts", [100])
    with pytest.warns(GBFlowWarning, match=r"part-1\.csv, line 22"):
        sampled(folder)


@pytest.mark.parametrize("name", ["n", ""])
def test_a_counter_that_starts_afresh_in_each_part_is_no_attribute(tmp_path, name):
    frame, _ = invented(180)
    frame.insert(0, name, np.arange(180) % 15)
    folder = split(frame, tmp_path / "parts", range(15, 180, 15))
    with pytest.warns(GBFlowWarning, match="numbers the rows within each part"):
        assert sampled(folder).points.shape[1] == 3


def test_a_class_too_small_for_the_sample_is_found_by_its_one_label(tmp_path):
    frame, truth = invented(20_000)
    tiny = np.arange(5000, 20_000, 1000)
    frame.loc[tiny, ["x", "y", "z"]] = np.random.default_rng(1).normal([20, -12, 0], 1, (15, 3))
    truth[tiny], frame.loc[tiny[0], "kind"] = "tiny", "tiny"
    folder = split(frame, tmp_path / "parts", [7000])
    plan, data = plan_of(folder), sampled(folder)
    fitted, model = fit_parts(plan.fit["settings"], pool_of(folder), data, *prepare(plan, data))
    (tmp_path / "model.h5").write_bytes(model)
    predictor = read_model(tmp_path / "model.h5").classifier
    parts = (plan.labels(part)["settings"] for part in plan.parts.paths)
    batches = (batch for part in parts for batch in label_part(part, fitted, predictor))
    codes = np.concatenate([batch.predictions.labels for batch in batches])
    right = np.array([*fitted.classes, ""])[codes] == truth
    assert fitted.sampled < 220
    assert min(right[truth == name].mean() for name in fitted.classes) > 0.9


def test_what_needs_one_file_is_refused(tmp_path, classify):
    folder = split(invented(300)[0], tmp_path / "parts", [100])
    with pytest.raises(InputError, match="'edges' needs a table in one file"):
        plan_of(folder, edges="e.csv").require_inputs()
    assert classify(folder, "--label", "kind").fails_with("gbflow init")


def test_the_workflow_labels_every_part_and_redoes_only_what_is_missing(tmp_path):
    frame, truth = invented(900)
    split(frame, tmp_path / "parts", [250])
    flags = ["results/e/report.html", "--configfile"]
    flags.append(write_config(tmp_path / "c.yaml", config_for("parts")))

    def planned():
        text = snakemake(tmp_path, "--dry-run", *flags).stdout
        return re.findall(r"^ *rule (\w+):", text, re.MULTILINE)

    snakemake(tmp_path, *flags)
    results = tmp_path / "results/e"
    rows = read_rows(results / "predictions.csv")
    assert [row["label"] for row in rows] == truth.tolist()
    assert [row["id"] for row in rows] == [str(number) for number in range(1, 901)]
    assert [row["status"] == "given" for row in rows] == (frame["kind"] != "").tolist()
    assert read_rows(results / "predictions/part-1.csv") == rows[250:]
    assert "900 rows in 2 parts" in (results / "report.html").read_text()
    for asked in read_rows(results / "rows_to_label.csv"):
        assert float(asked["x"]) == frame["x"][int(asked["id"]) - 1]

    for unfinished in ("predictions/part-1.csv", "report.html"):
        (results / unfinished).unlink()
    assert planned() == ["part_labels", "parts_report"]

    part = tmp_path / "parts/part-0.csv"
    dates = part.stat().st_atime_ns, part.stat().st_mtime_ns
    part.write_text(part.read_text().replace("left", "port"))
    os.utime(part, ns=dates)
    jobs = planned()
    assert (jobs.count("part_sample"), jobs.count("part_labels")) == (1, 2)
