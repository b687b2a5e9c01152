"""Given labels that the model disagrees with, and new rows that it does not know."""

import re
from itertools import combinations

import numpy as np
import pytest
from conftest import blobs, read_rows, write_rows

from gbflow import GBFClassifier
from gbflow.cli.main import main
from gbflow.data.readers.tables import batches


@pytest.fixture
def network(tmp_path):
    """Two cliques. A close pair hangs on the left one, and one of the two has the wrong label."""
    nodes = {f"{side}{n}": side for side in ("left", "right") for n in range(20)}
    edges = [[a, b, 1] for a, b in combinations(nodes, 2) if nodes[a] == nodes[b]]
    edges += [["left0", "right0", 1], ["sound", "slip", 30]]
    edges += [[name, "left1", 1] for name in ("sound", "slip")]
    nodes |= {"sound": "left", "slip": "right", "left19": "", "right19": ""}
    table = write_rows(tmp_path / "nodes.csv", [["id", "side"], *nodes.items()])
    links = write_rows(tmp_path / "edges.csv", [["source", "target", "weight"], *edges])
    return table, "--label", "side", "--edges", links, "--kernel", "diffusion", "--t", 3


def test_a_sound_label_is_not_suspected_because_of_a_slip_beside_it(network, classify):
    (listed,) = re.findall(r'<ul class="suspects">(.*?)</ul>', classify(*network).page, re.DOTALL)
    (item,) = listed.split("<li>")[1:]
    assert "slip" in item


def test_a_given_label_is_written_as_given_where_the_kernel_overrules_it(network, classify):
    rows = {row["id"]: row for row in classify(*network, "--gamma", 10).rows}
    for name, side in (("slip", "right"), ("sound", "left")):
        assert (rows[name]["label"], float(rows[name][f"p_{side}"])) == (side, 1)


def test_far_rows_are_unfamiliar_and_their_drift_is_told_from_any_batch(
    tmp_path, monkeypatch, capsys
):
    points, truth, _ = blobs(200)
    GBFClassifier().fit(points, np.where(np.arange(200) < 20, truth, -1)).save(tmp_path / "m.h5")
    new = blobs(200, seed=1)[0] + 60 * (np.arange(200) < 120)[:, None]
    table = write_rows(tmp_path / "new.csv", [list("abc"), *new.round(3)])
    monkeypatch.setattr(batches, "BATCH_BYTES", 700)
    assert main(["predict", str(tmp_path / "m.h5"), str(table), "--out", str(tmp_path)]) == 0
    assert "drifted" in "".join(capsys.readouterr())
    strange = [row["review"] == "unfamiliar" for row in read_rows(tmp_path / "predictions.csv")]
    assert all(strange[:120])
    assert sum(strange[120:]) < 8
