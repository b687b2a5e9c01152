"""One accuracy from all the evidence, each class's outlook, and learning from many labels."""

import numpy as np
import pytest
from problems import clusters
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import recall_score

from gbflow import GBFClassifier, Graph, assess, next_labels
from gbflow.model.fit import fit
from gbflow.model.learners import Model
from gbflow.model.targets import Classes
from gbflow.model.trust.track_record import TrackRecord


def at_random(truth, count, seed=0):
    nodes = np.random.default_rng(seed).choice(len(truth), count, replace=False)
    return np.where(np.isin(np.arange(len(truth)), nodes), truth, -1)


def fitted(points, y, record=None):
    model = Model(Graph.from_points(points, k=12), points)
    return fit(model, Classes.of_codes(y, list("abc"[: y.max() + 1]), record))


def checks(answered, predicted="a", is_random=True, labels=40, skipped=0, confidence=0.95):
    same = [np.full(len(answered), v) for v in (confidence, is_random, labels, skipped)]
    return TrackRecord(np.full(len(answered), predicted), np.array(list(answered)), *same)


@pytest.fixture(scope="module")
def clear():
    points, truth = clusters([400, 400], 4)
    return points, at_random(truth, 40)


@pytest.mark.parametrize("kept", [True, False], ids=["with confidences", "from a release"])
def test_random_checks_overrule_the_labels_and_the_confidences_follow(clear, kept):
    alone = fitted(*clear)
    confidence = kept * alone.own_confidence(np.flatnonzero(clear[1] < 0)[:700:7])
    checked = fitted(*clear, checks("aaabb" * 20, confidence=confidence))
    assert alone.assessment.accuracy > 0.9
    assert checked.assessment.accuracy == pytest.approx(0.6, abs=0.07)
    rows = np.flatnonzero(clear[1] < 0)
    for each in (alone, checked):
        confidence = each.probabilities[rows].max(axis=1).mean()
        assert confidence == pytest.approx(each.assessment.accuracy, abs=0.01)
    # What is kept for later answers must not hold the correction, or it would count twice.
    assert checked.own_confidence(rows).mean() > 0.9


def test_old_and_suggested_answers_count_for_less_and_skips_widen(clear):
    def stated(**options):
        return fitted(*clear, checks("aaaaaaab" * 3, **options)).assessment

    plain, alone = stated(), fitted(*clear).assessment
    assert plain.accuracy < stated(labels=2).accuracy < stated(is_random=False).accuracy
    assert stated(is_random=False).accuracy < alone.accuracy + 0.02
    assert stated(skipped=1).interval[0] < plain.interval[0] - 0.15


@pytest.mark.filterwarnings("error:The number of unique classes")
def test_classes_not_yet_seen_lower_the_accuracy():
    points, truth = clusters([15] * 60, 9, columns=60)
    model = GBFClassifier().fit(points, y := at_random(truth, 60))
    stated, true = assess(model), (model.transduction_ == truth)[y < 0].mean()
    assert true < 0.7 and stated.accuracy == pytest.approx(true, abs=0.12)
    assert "not yet seen" in stated.basis


def test_many_random_labels_state_their_accuracy_without_bias():
    errors = []
    for seed in range(4):
        points, truth = clusters([500, 500, 500], 3, seed=seed)
        flipped = np.random.default_rng(seed).random(1500) < 0.15  # which a softmax does not expect
        truth = (truth + flipped) % 3
        model = GBFClassifier().fit(points, y := at_random(truth, 600, seed))
        errors.append(assess(model).accuracy - (model.transduction_ == truth)[y < 0].mean())
    assert abs(np.mean(errors)) < 0.015


def test_a_dominated_class_gets_its_share_and_how_much_of_it_is_found():
    points, truth = clusters([1940, 60], 2)
    result = fitted(points, at_random(truth, 300))
    outlook, found = result.outlook, recall_score(truth, result.labels)
    assert outlook.weakest == 1 and not outlook.may_stop
    assert outlook.shares[1, 1] < 0.03 < outlook.shares[1, 2] < 0.07
    assert outlook.found[1, 1] < found < outlook.found[1, 2] < 0.9


def test_a_class_that_the_audit_missed_keeps_the_share_of_its_predictions():
    points, truth = clusters([890, 110], 6)
    outlook = fitted(points, at_random(truth, 40), checks("a" * 30)).outlook
    assert outlook.shares[1, 0] == pytest.approx(0.11, abs=0.02)


def test_random_labels_do_not_shrink_a_small_class():
    points, truth = clusters([750, 250], 1.3)
    models = [GBFClassifier().fit(points, at_random(truth, 60, seed)) for seed in range(5)]
    assert np.mean([recall_score(truth, model.transduction_) for model in models]) > 0.45


def test_it_keeps_up_with_a_forest_where_columns_interact():
    points = np.random.default_rng(0).random((1500, 20))
    truth = ((points[:, 0] > 0.3) & (points[:, 1] > 0.3) ^ (points[:, 2] > 0.8)).astype(int)
    y = at_random(truth, 700)
    forest = RandomForestClassifier(random_state=0).fit(points[y >= 0], y[y >= 0])
    right = (GBFClassifier().fit(points, y).transduction_ == truth)[y < 0].mean()
    assert right > forest.score(points[y < 0], truth[y < 0]) - 0.02


def test_noisy_labels_do_not_pass_to_new_rows():
    points, truth = clusters([1200, 1200], 1.2, columns=2)
    old, new = slice(0, None, 3), slice(1, None, 3)
    y = at_random(truth[old], 700)
    model = GBFClassifier().fit(points[old], y)
    best = ((points[new, 1] > points[new, 0]) == truth[new]).mean()
    assert (model.predict(points[new]) == truth[new]).mean() > best - 0.025
    assert np.array_equal(model.predict(points[old]), model.transduction_)


def test_copies_of_a_row_are_suggested_once():
    points, truth = clusters([15, 15], 1)
    points, y = np.tile(points, (10, 1)), np.full(300, -1)
    y[[0, 15]] = truth[[0, 15]]
    assert sorted(next_labels(points, y, 28) % 30) == sorted(set(range(30)) - {0, 15})


@pytest.mark.parametrize(
    ("one", "other", "are_twins"),
    [
        ("Don't stop, please!", "dont  stop please", True),
        ("Привет, мир", "привет мир…", True),
        ("it is -5 today", "it is 5 today", False),
        ("take 1.5 tablets", "take 15 tablets", False),
        ("I know C++ well", "I know C well", False),
        ("great 👍", "great 👎", False),
    ],
)
def test_twins_differ_only_in_case_punctuation_and_spacing(one, other, are_twins):
    texts = [one, other, "red apples and pears", "blue cars and vans", "", ""]
    model = GBFClassifier().fit(texts, [None, None, "a", "b", None, None])
    twins = model._result.model.twins
    assert (twins[0] == twins[1]) == are_twins and twins[4] != twins[5]


def test_a_small_classs_own_labels_are_not_called_wrong():
    points, truth = clusters([1940, 60], 2.5)
    y = np.where(np.arange(2000) % 7 == 0, truth, -1)
    assert len(fitted(points, y).suspects().nodes) <= 1


def test_an_audit_does_not_age_by_its_own_answers():
    assert (checks("a" * 50, labels=12).weights(62) == 1).all()
    assert (checks("a" * 50, labels=12).weights(248) < 0.25).all()
