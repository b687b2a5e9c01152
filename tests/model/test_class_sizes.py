import numpy as np
import pytest
from problems import block_model, clusters, few, macro_f1
from sklearn.datasets import load_digits

from gbflow import GBFClassifier, GBFlowWarning, cross_validate, next_labels


@pytest.mark.parametrize("per_class", [1, 10])
@pytest.mark.parametrize(
    ("sizes", "gap"), [((950, 50), 22), ((950, 50), 6), ((1480, 20), 9), ((600, 300, 30, 20), 9)]
)
def test_a_small_cluster_keeps_its_rows_and_no_others(sizes, gap, per_class):
    assert macro_f1(*clusters(sizes, gap), per_class) > 0.96


def test_a_small_classs_labels_are_not_called_wrong():
    points, truth = clusters((380, 20), 22)
    result = cross_validate(points, few(truth, 5))
    assert (result.accuracy, len(result.contradicted)) == (1, 0)


def test_following_the_advice_never_makes_a_class_vanish():
    points, truth = clusters((950, 50), 6)
    y = few(truth, 1)
    for _ in range(4):
        chosen = next_labels(points, y, 5)
        y[chosen] = truth[chosen]
        assert (GBFClassifier().fit(points, y).transduction_[truth == 1] == 1).mean() > 0.9


@pytest.mark.parametrize("per_class", [3, 10])
def test_a_few_zeros_among_the_other_digits(per_class):
    images, digit = load_digits(return_X_y=True)
    kept = (digit != 0) | (np.cumsum(digit == 0) <= 85)
    assert macro_f1(images[kept], (digit[kept] == 0).astype(int), per_class) > 0.95


@pytest.mark.parametrize("per_class", [1, 5])
def test_a_small_community_keeps_its_nodes_and_no_others(per_class):
    truth = np.repeat([0, 1], [560, 40])
    links = block_model(truth, np.where(truth, 0.3, 0.02), 0.001)
    assert macro_f1(None, truth, per_class, graph=links) > 0.95


def test_the_shares_are_estimated_from_equal_labels():
    points, truth = clusters((700, 250, 50), 5)
    model = GBFClassifier().fit(points, few(truth, 5))
    assert model.class_shares_ == pytest.approx([0.7, 0.25, 0.05], abs=0.02)


@pytest.mark.parametrize("told", [{1: 0.05}, {0: 0.95}, {0: 0.95, 1: 0.05}])
def test_a_known_share_is_kept_to_where_the_classes_overlap(told):
    points, truth = clusters((950, 50), 2)
    model = GBFClassifier(class_shares=told)
    guided, alone = (
        np.mean([macro_f1(points, truth, 3, each, seed) for seed in range(8)])
        for each in (model, None)
    )
    assert guided > alone + 0.03
    assert model.class_shares_[1] == pytest.approx(0.05, abs=0.012)


@pytest.mark.parametrize("share", [0.025, 0.1])
def test_a_rough_share_does_not_cut_through_a_separate_cluster(share):
    with pytest.warns(GBFlowWarning, match=r"said to hold .* give it 5\.0%"):
        assert macro_f1(*clusters((950, 50), 22), 3, GBFClassifier(class_shares={1: share})) == 1
