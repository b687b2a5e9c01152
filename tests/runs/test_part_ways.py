"""Parts that were saved in different ways, and parts whose folders hold a column."""

import numpy as np
import pandas as pd
import pytest
from saving import quietly

from gbflow import GBFlowWarning, InputError
from gbflow.data.store.records import from_tree, to_tree
from gbflow.model.predictor.file import read_model
from gbflow.runs.config.resolving import resolve
from gbflow.runs.config.run import Plan
from gbflow.runs.steps import parts as steps
from gbflow.runs.steps.parts_fit import PartsFit, fit_parts, label_part
from gbflow.runs.steps.preparation import prepare

TRUTH = np.array(["oak", "elm"] * 15)
GERMAN = {"sep": ";", "decimal": ","}


def part(seed, labels=0, shown=True):
    """Only the length tells the class. With `shown`, some lengths prove the decimal mark."""
    lengths = np.random.default_rng(seed).integers(110, 190, 30) * 10 + 3 + 3000 * (TRUTH == "elm")
    lengths[:6] -= 3 * shown
    return pd.DataFrame(
        {"length": lengths / 1000, "kind": np.where(np.arange(30) < labels, TRUTH, "")}
    )


def dated(form, days):
    """Only the month tells the class."""
    dates = [pd.Timestamp(2024, 2 + 7 * (row % 2), 1 + row % days) for row in range(30)]
    return part(0, 4).assign(length=[date.strftime(form) for date in dates])


def stored(record, kind):
    return from_tree(kind, to_tree(record))


@pytest.fixture
def labelled(tmp_path, monkeypatch):
    """Each part's labels. A part is a file's content, by its name."""
    monkeypatch.chdir(tmp_path)

    def run(parts, **options):
        for name, content in parts.items():
            path = tmp_path / "parts" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        config = {"experiments": {"e": {"data": {"table": "parts", "label": "kind", **options}}}}
        plan = Plan(resolve(config), tmp_path / "results")["e"]
        drawn = (steps.sample_part(plan.sample(name)["settings"]) for name in plan.parts.paths)
        pool = steps.pool(plan.pool["settings"], (stored(s, steps.PartSample) for s in drawn))
        pool = stored(pool, steps.Pool)
        data = steps.sampled_dataset(plan.dataset["settings"], pool)
        fitted, content = fit_parts(plan.fit["settings"], pool, data, *prepare(plan, data))
        (tmp_path / "model.h5").write_bytes(content)
        fitted, model = stored(fitted, PartsFit), read_model(tmp_path / "model.h5").classifier
        batches = (
            batch
            for name in plan.parts.paths
            for batch in label_part(plan.labels(name)["settings"], fitted, model)
        )
        return [[fitted.classes[code] for code in batch.predictions.labels] for batch in batches]

    return run


def text(frame, **options):
    return frame.to_csv(index=False, **options)


def all_right(parts):
    return all(labels == TRUTH.tolist() for labels in parts)


def test_each_part_settles_its_own_decimal_mark(labelled):
    parts = {"a.csv": text(part(0, 4)), "b.csv": text(part(1), **GERMAN)}
    parts["c.parquet"] = part(2, shown=False).to_parquet()
    with quietly():
        assert all_right(labelled(parts))


def test_a_part_keeps_its_mark_against_the_option_and_says_so(labelled):
    first = part(0, 4, shown=False).assign(mass=2.5)
    second = part(1, shown=False).assign(mass=2)
    with pytest.warns(GBFlowWarning, match=r"a\.csv, line.*against --decimal ,"):
        assert all_right(
            labelled({"a.csv": text(first), "b.csv": text(second, **GERMAN)}, decimal=",")
        )


def test_a_part_that_cannot_tell_is_settled_by_the_size_of_its_numbers_and_named(labelled):
    parts = {"a.csv": text(part(0, 4)), "b.csv": text(part(1, shown=False), **GERMAN)}
    with pytest.warns(GBFlowWarning, match=r"b\.csv, line.*size of the numbers in the other parts"):
        assert all_right(labelled(parts))


def test_each_part_settles_its_own_order_of_dates(labelled):
    parts = {"a.csv": text(dated("%d/%m/%Y", 27)), "b.csv": text(dated("%m/%d/%Y", 27))}
    with quietly():
        assert all_right(labelled(parts))
    parts["c.csv"] = text(dated("%d/%m/%Y", 11).assign(kind=""))
    with pytest.raises(InputError, match=r"c\.csv, line.*[ab]\.csv and [ab]\.csv differ.*`dates`"):
        labelled(parts)
    with pytest.warns(GBFlowWarning, match=r"b\.csv.*against --dates dmy"):
        assert all_right(labelled(parts, dates="dmy"))


def test_parts_that_follow_the_others_are_named_in_one_warning(labelled):
    parts = {"a.csv": text(dated("%d/%m/%Y", 27))}
    parts |= dict.fromkeys(["b.csv", "c.csv"], text(dated("%d/%m/%Y", 11).assign(kind="")))
    with pytest.warns(GBFlowWarning, match=r"b\.csv.*as in the other parts.*in c\.csv") as told:
        assert all_right(labelled(parts))
    assert len(told) == 1


def test_a_code_page_is_not_forced_on_a_part_in_unicode(labelled):
    frame = part(0, 4).assign(length=np.where(TRUTH == "oak", "Plzeň", "Třebíč"))
    parts = {"a.csv": text(frame).encode("cp1250"), "b.csv": text(frame.assign(kind=""))}
    with pytest.warns(GBFlowWarning, match=r"b\.csv is utf-8 text"):
        assert all_right(labelled(parts, encoding="cp1250"))


def test_labels_in_lists_of_one_are_given_labels_in_a_part(labelled):
    first = part(0, 4)
    first["kind"] = [[name] if name else [] for name in first["kind"]]
    second = part(1).assign(kind=["['elm']", *["[]"] * 29])
    found = labelled({"a.parquet": first.to_parquet(), "b.csv": text(second)})
    assert found[1][0] == "elm" != found[0][0]


def test_the_label_is_read_from_the_names_of_folders(labelled):
    rows = part(0)[["length"]]
    parts = {
        "kind=__HIVE_DEFAULT_PARTITION__/year=1/0.csv": text(part(1)[["length"]]),
        "kind=el%6D/year=1/0.csv": text(rows[1:8:2]),
        "kind=oak/year=2/0.csv": text(rows[0:8:2]),
    }
    with pytest.warns(GBFlowWarning, match="folders year=… were not read"):
        assert labelled(parts) == [TRUTH.tolist(), ["elm"] * 4, ["oak"] * 4]
    with quietly():
        labelled(parts, ignore=["year"])
