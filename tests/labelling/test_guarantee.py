"""The mathematics of a promise, against sums over every possible order of the draws."""

import sys
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from conftest import ROOT
from scipy import stats

from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.promise import betting, boundary
from gbflow.labelling.promise.evidence import Evidence
from gbflow.labelling.promise.frozen import CELL, LABELLED, Attempts, Frozen, risk_of
from gbflow.labelling.promise.planning import Allowance

sys.path.append(str(ROOT))
from benchmarks import guarantee


def frozen(codes, seed=0, attempt=1, wanted="", found=0):
    return Frozen(attempt, "0", wanted, 90, found, ["a"], [0.3, 0.8], seed, np.array(codes))


def orders(size, faults):
    return np.array([np.isin(np.arange(size), at) for at in combinations(range(size), faults)])


@pytest.mark.parametrize("faults", [3, 5, 9])
def test_betting_rejects_the_truth_no_more_often_than_its_risk(faults):
    every = orders(13, faults).astype(float)
    rate = np.mean([betting.rejects(order, 13, faults, [0.5, 0.9], 0.2) for order in every])
    assert 0.04 < rate <= 0.2


def test_the_boundary_spends_its_risk_and_no_more():
    size, nulls, risk = 22, (2, 3, 4), 0.2
    stops = boundary.stops(size, nulls, risk)
    assert len(stops) == len(nulls)
    for k, null in enumerate(nulls):
        met = orders(size, null).cumsum(axis=1)
        sooner = stops[: k + 1] - (np.arange(k + 1) == k)
        exact, hasty = (
            (met[:, t - 1] <= np.arange(k + 1)).any(axis=1) for t in (stops[: k + 1], sooner)
        )
        assert exact.mean() <= risk < hasty.mean()
    first = boundary.stops(1000, (6,), 0.05)[0]
    assert (
        stats.hypergeom.pmf(0, 1000, 6, first) <= 0.05 < stats.hypergeom.pmf(0, 1000, 6, first - 1)
    )


def test_all_attempts_together_spend_five_percent():
    assert 0.0499 < sum(map(risk_of, range(1, 5000))) <= 0.05
    one, other = frozen([0, 0]), frozen([0, LABELLED])
    both = Attempts.of([*one.events("y"), *other.events("y")])
    assert both.risk(one) + both.risk(other) == risk_of(1) and both.next == 2


def test_the_draws_are_random():
    codes = np.r_[[LABELLED] * 2, [0] * 5, [1] * 5]
    drawn = np.array([frozen(codes, seed).order for seed in range(2000)])
    assert (np.sort(drawn) == np.arange(2, 12)).all()
    pairs = np.unique(drawn[:, :2], axis=0, return_counts=True)[1]
    assert len(pairs) == 90 and stats.chisquare(pairs).pvalue > 0.001
    assert (frozen(codes, attempt=2).order != drawn[0]).any()


def test_a_large_test_fits_a_spreadsheets_cells_and_a_damaged_one_stays_spent():
    test = frozen(np.random.default_rng(0).integers(50, size=40_000))
    lines = test.events("y")
    assert len(lines) > 1 and max(len(line.frozen) for line in lines) < CELL + 100
    assert (Attempts.of(lines[::-1]).whole[0].codes == test.codes).all()
    for left in (
        lines[1:],
        [replace(lines[0], frozen="p0000-x"), *lines[1:]],
        [Answer("1", test=test.name)],
    ):
        assert (Attempts.of(left).whole, Attempts.of(left).next) == ((), 2)


@pytest.mark.parametrize("wanted", ["", "a"])
def test_a_skip_or_a_lost_label_is_no_better_than_a_fault(wanted):
    test, fine = (
        frozen([LABELLED] * 40 + [0] * 400, wanted=wanted, found=40),
        "b" if wanted else "a",
    )

    def most_left(labels):
        return Evidence.of(test, 0.05, np.arange(440), ["a"], labels).most_left()

    labels = dict.fromkeys(range(40), "a") | dict.fromkeys(test.order[:220].tolist(), fine)
    first = int(test.order[0])
    skipped = {row: name for row, name in labels.items() if row != first}
    faulty = labels | {first: "a" if wanted else "b"}
    assert most_left(skipped) == most_left(faulty) + 1 > most_left(labels)
    assert most_left({row: labels[row] for row in labels if row}) == most_left(labels) + 1


def test_the_allowance_is_exact_at_the_edge():
    assert [Allowance(90, rows, False).faults for rows in (9, 10, 2000)] == [0, 1, 200]
    assert [Allowance(95, found, True).faults for found in (18, 19, 38)] == [0, 1, 2]


@pytest.mark.parametrize("goal", guarantee.CASES)
def test_whole_sittings_seldom_break_the_promise(goal):
    """The benchmark has a thousand. Draws in the table's order would break every one of these."""
    cases = [case for case in guarantee.CASES[goal].values() if case.believed < 0.1]
    broken = [guarantee.is_broken(c, goal == "a search", seed) for c in cases for seed in range(6)]
    assert sum(broken) <= 3
