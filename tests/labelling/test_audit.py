from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom, binomtest

from gbflow import Graph
from gbflow.labelling import audit
from gbflow.labelling.answers.answer import AUDIT, Answer
from gbflow.labelling.sitting import Sitting
from gbflow.model.learners import Model


@pytest.mark.parametrize("hits", [0, 1, 17, 20])
def test_the_interval_is_clopper_and_pearsons(hits):
    assert audit.exact_interval(hits, 20) == pytest.approx(
        tuple(binomtest(hits, 20).proportion_ci())
    )


@pytest.mark.parametrize("truth", [0.5, 0.8, 0.97])
def test_the_interval_holds_even_if_every_mistake_is_skipped(truth):
    intervals = [audit.exact_interval(right, right, 30 - right) for right in range(31)]
    holds = [low <= truth <= high for low, high in intervals]
    assert binom.pmf(np.arange(31), 30, truth) @ holds >= 0.95


def test_early_models_and_suggested_rows_are_not_counted():
    early = [Answer("", "a", asked=AUDIT, predicted="b", labels=10)] * 5
    late = [Answer("", "a", asked=AUDIT, predicted="a", labels=labels) for labels in (30, 50)]
    suggested = [Answer("", "a", predicted="b", labels=60)]
    assert audit.measure(early + late + suggested) == audit.Audit(2, 2, 0, 50)


def test_shares_are_unbiased_by_labels_that_were_not_random():
    truth = (np.arange(400) < 100).astype(int)
    found = []
    for seed in range(200):
        codes = np.where(np.arange(400) < 60, truth, -1)  # all of the small class
        drawn = audit.draw(codes >= 0, 40, [seed])
        codes[drawn] = truth[drawn]
        answers = [Answer("", "ab"[truth[row]], asked=AUDIT) for row in drawn]
        found.append(audit.measured_shares(answers, "ab", codes)[1])
    share, low, high = np.transpose(found)
    assert share.mean() == pytest.approx(0.25, abs=0.01)
    assert np.mean((low <= 0.25) & (high >= 0.25)) >= 0.93


def test_a_sitting_finds_the_classes_and_audits():
    truth = np.arange(200) % 4
    points = np.random.default_rng(0).normal(size=(200, 4)) + 9 * np.eye(4)[truth]
    model = Model(Graph.from_points(points, k=8), points)
    sitting = Sitting(model, {}, {})
    for count in range(32):
        row, question = sitting.ask()
        sitting.record(row, replace(question, answer=str(truth[row])))
        sitting.adopt(sitting.refit(sitting.labels, sitting.answers))
        assert count < 7 or len(sitting.latest.classes) == 4
    assert sitting.audit.right == sitting.audit.asked >= 3
