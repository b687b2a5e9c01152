"""Scores, intervals and fallbacks, each against a figure that is worked out here."""

import numpy as np
import pytest
from conftest import blobs
from scipy.linalg import block_diag
from scipy.stats import binomtest
from sklearn.metrics import r2_score

from gbflow import GBFClassifier, GBFRegressor, assess, cross_validate


def test_a_classifiers_score_weighs_the_labelled_rows():
    points, _, y = blobs()
    score = GBFClassifier().fit(points, y).score(points[:4], [0, -1, 1, 1], [1, 50, 6, 3])
    assert score == pytest.approx(0.4)


def test_a_regressors_score_weighs_the_known_rows_and_far_rows_get_the_mean():
    points, truth, y = blobs()
    model = GBFRegressor().fit(points, np.where(y < 0, np.nan, 100 + 10 * truth))
    values, weights = np.array([np.nan, 110, 90, 130]), np.array([50, 1, 6, 3])
    expected = r2_score(values[1:], model.predict(points[1:4]), sample_weight=weights[1:])
    assert model.score(points[:4], values, weights) == pytest.approx(expected)
    assert model.predict(points[:2] + 1e4) == pytest.approx(105, abs=0.1)


def test_validation_has_wilsons_interval_and_leaves_out_a_classs_only_label():
    points, truth, _ = blobs()
    y = np.where(np.arange(60) < 12, truth, -1)
    y[4], y[20] = 1, 2
    result = cross_validate(points, y, 3)
    assert result.nodes.tolist() == list(range(12))
    wilson = binomtest(int(result.correct.sum()), 12).proportion_ci(method="wilson")
    assert result.interval == pytest.approx(tuple(wilson), abs=1e-4)


def test_unreached_nodes_count_as_wrong_in_the_expected_accuracy():
    cliques = block_diag(np.ones((20, 20)), np.ones((20, 20)), np.ones((30, 30)))
    y = np.full(70, -1)
    y[:5], y[20:25] = 0, 1
    stated = assess(GBFClassifier().fit(None, y, cliques))
    assert 0.3 < stated.accuracy <= stated.interval[1] <= 0.5
