"""What a release offered may grow, but never shrink or change its order."""

import pytest
import surface
import yaml
from conftest import IRIS, ROOT, read_rows

from gbflow.runs.config.resolving import read_config, resolve
from gbflow.runs.reports import tables

RELEASES = sorted((ROOT / "tests/releases").iterdir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def promised(release, part):
    return yaml.safe_load((release / "surface.yaml").read_text(encoding="utf-8"))[part]


def starts_with(present, earlier):
    return list(present)[: len(earlier)] == earlier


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
def test_objects_keep_what_they_had(release, part):
    present = getattr(surface, part)()
    for name, old in promised(release, part).items():
        assert set(old) <= set(present[name]), name


def test_earlier_flags_are_taken_as_before(release):
    present = surface.flags()
    for command, flags in promised(release, "flags").items():
        for flag, old in flags.items():
            new = present[command][flag]
            assert (new["values"], new["repeats"]) == (old["values"], old["repeats"]), flag
            before, now = set(old["choices"].split()), set(new["choices"].split())
            assert not now or set() < before <= now, flag  # no choices means that any value goes


def test_every_earlier_config_key_is_taken(release):
    path = release / "every_key.yaml"
    config = read_config(path)
    for source in ("offline", "original"):
        resolve(config | {"source": source}, [path])
    with pytest.raises(ValueError, match="trails"):
        resolve(config | {"trails": 2}, [path])


def test_output_files_start_with_their_earlier_columns(release, classify):
    columns = promised(release, "columns")
    outcome = classify(IRIS, "--label", "species")
    assert {row["status"] for row in outcome.rows} == {"given", "predicted"}
    for name in ("predictions.csv", "next_labels.csv"):
        assert starts_with(read_rows(outcome.folder / name)[0], columns[name])
    for name in ("model.yaml", "run.json", "report.html"):
        assert (outcome.folder / name).stat().st_size
    for name, write in (("accuracy.csv", tables.accuracy_csv), ("trials.csv", tables.trials_csv)):
        assert starts_with(write([]).strip().split(","), columns[name])
