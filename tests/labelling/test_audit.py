import numpy as np
import pytest
from scipy.stats import binom, binomtest

from gbflow.labelling import audit
from gbflow.labelling.answers.answer import AUDIT, CONFIRMED, PICKED, SUGGESTED, Answer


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


def test_rows_that_a_person_picked_are_no_evidence():
    answers = [
        Answer("", "a", asked=asked, predicted="b", labels=20)
        for asked in (AUDIT, PICKED, SUGGESTED, CONFIRMED)
    ]
    assert audit.track_record(answers).is_random.tolist() == [True, False]
