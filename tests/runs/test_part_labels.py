"""What is written for a table in parts, when each part is read in several batches."""

import numpy as np
import pytest
import yaml
from conftest import ROOT, read_rows, write_rows

from gbflow.data.readers.tables import batches
from gbflow.model.predictor.file import read_model
from gbflow.runs.config.resolving import resolve
from gbflow.runs.config.run import Plan
from gbflow.runs.reports.parts import write_gathered, write_part
from gbflow.runs.steps import parts as steps
from gbflow.runs.steps.parts_fit import fit_parts, label_part
from gbflow.runs.steps.preparation import prepare

ROWS, CUT = 200, 80
TYPED = {row: ("left", "right")[row % 2] for row in range(10)} | {150: "LEFT", 181: "left"}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """Row 181 is a copy of three rows that are labelled otherwise."""
    folder = tmp_path_factory.mktemp("parts")
    points = np.random.default_rng(0).normal(size=(ROWS, 2)) + 8 * (np.arange(ROWS) % 2)[:, None]
    points[[3, 5, 181]] = points[1]
    lines = [[*point, TYPED.get(row, "")] for row, point in enumerate(points.round(3))]
    (folder / "table").mkdir()
    for name, some in (("a", lines[:CUT]), ("b", lines[CUT:])):
        write_rows(folder / f"table/{name}.csv", [["x", "y", "kind"], *some])
    config = {"experiments": {"e": {"data": {"table": str(folder / "table"), "label": "kind"}}}}
    plan, out = Plan(resolve(config), folder / "results")["e"], folder / "results/e"
    samples = (steps.sample_part(plan.sample(part)["settings"]) for part in plan.parts.paths)
    pool = steps.pool(plan.pool["settings"], samples)
    data = steps.sampled_dataset(plan.dataset["settings"], pool)
    fitted, content = fit_parts(plan.fit["settings"], pool, data, *prepare(plan, data))
    (out / "predictions").mkdir(parents=True)
    (out / "model.h5").write_bytes(content)
    model, counts = read_model(out / "model.h5").classifier, {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "BATCH_BYTES", 500)
        for part in plan.parts.paths:
            labelled = list(label_part(plan.labels(part)["settings"], fitted, model))
            assert len(labelled) > 1
            path = out / f"predictions/{part}.csv"
            counts[path] = write_part(path, fitted.classes, labelled)
    write_gathered(
        out, plan.prediction_report["settings"], fitted, [*counts.values()], [*counts], []
    )
    return out


def test_rows_are_numbered_through_all_batches_and_parts(results):
    ids = [int(row["id"]) for row in read_rows(results / "predictions.csv")]
    assert ids == list(range(1, ROWS + 1))


def test_given_labels_come_back_certain_in_any_spelling_and_against_the_model(results):
    rows = read_rows(results / "predictions.csv")
    given = {number: row for number, row in enumerate(rows) if row["status"] == "given"}
    assert {n: row["label"] for n, row in given.items()} == {n: t.lower() for n, t in TYPED.items()}
    assert all(float(row[f"p_{row['label']}"]) == 1 and not row["review"] for row in given.values())


def test_the_rows_to_label_start_with_their_released_columns(results):
    surface = yaml.safe_load((ROOT / "tests/releases/cfa7950/surface.yaml").read_bytes())
    released = surface["columns"]["rows_to_label.csv"]
    own = released[: released.index("line") + 1]
    assert list(read_rows(results / "rows_to_label.csv")[0])[: len(own)] == own
