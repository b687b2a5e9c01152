"""Which rows a trial is scored on, and what its draws depend on."""

import numpy as np
import pytest
from conftest import write_rows

from gbflow.runs.config.resolving import resolve
from gbflow.runs.config.run import Plan
from gbflow.runs.steps.answering import read_data
from gbflow.runs.steps.preparation import prepare
from gbflow.runs.steps.trials import trials

ROWS, SHOWN = 60, 30


@pytest.fixture
def accuracies(tmp_path):
    """The classes are noise, so an interpolant is right on the shown rows and guesses the rest."""
    points = np.random.default_rng(0).normal(size=(ROWS, 2)).round(3)
    lines = [[*point, "ab"[row % 2]] for row, point in enumerate(points)]
    table = write_rows(tmp_path / "t.csv", [["x", "y", "kind"], *lines])

    def run(score, seed):
        experiment = {
            "data": {"table": str(table), "label": "kind"},
            "kernel": {"type": "spline"},
            "gamma": 0,
            "evaluate": {"labels": [SHOWN], "score": score},
        }
        config = {"seed": seed, "trials": 5, "experiments": {"e": experiment}}
        plan = Plan(resolve(config), tmp_path / "results")["e"]
        (shard,), (data, _) = plan.shards, read_data(plan.dataset["settings"])
        (found,) = trials(shard["settings"], data, *prepare(plan, data)).accuracy.values()
        return found

    return run


def test_the_shown_labels_count_only_when_all_rows_are_scored(accuracies):
    right = accuracies("hidden", 0) * (ROWS - SHOWN) + SHOWN
    assert accuracies("all", 0) == pytest.approx(right / ROWS)


def test_another_seed_draws_other_labels(accuracies):
    assert not np.array_equal(accuracies("hidden", 0), accuracies("hidden", 1))
