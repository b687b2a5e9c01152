"""The estimators' parameters, and what a refit must not inherit."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from conftest import blobs
from sklearn.model_selection import GridSearchCV

from gbflow import Auto, Diffusion, GBFClassifier, GBFRegressor, InputError, Spline
from gbflow.model.class_shares import shares_by_code


def test_a_nested_parameter_changes_a_copy_of_the_kernel():
    kernel = 2 * Diffusion(1) + Spline(0.1)
    model = GBFClassifier(kernel).set_params(kernel__left__kernel__t=5, kernel__right__s=2)
    assert model.kernel == 2 * Diffusion(5) + Spline(0.1, 2)
    assert kernel == 2 * Diffusion(1) + Spline(0.1)
    assert model.get_params()["kernel__left__kernel__t"] == 5
    assert GBFRegressor().set_params(kernel__rounds=1).kernel == Auto(rounds=1)
    assert model.set_params(kernel__t=3, kernel=Diffusion(1)).kernel == Diffusion(3)


def test_a_nested_parameter_is_checked():
    with pytest.raises(InputError, match="Did you mean 'epsilon'"):
        GBFClassifier(Spline()).set_params(kernel__epsilom=1)
    with pytest.raises(InputError, match="epsilon must be"):
        GBFClassifier(Spline()).set_params(kernel__epsilon=-1)


def test_a_grid_search_reaches_into_the_kernel():
    points, truth, _ = blobs()
    search = GridSearchCV(GBFClassifier(Diffusion(1), 1e-3), {"kernel__t": [5, 20]}, cv=2)
    search.fit(points, np.where(np.arange(60) % 5 < 2, truth, -1))
    assert search.best_estimator_.kernel == Diffusion(search.best_params_["kernel__t"])


def test_no_number_of_neighbours_means_the_default():
    points, _, y = blobs()
    first, second = (GBFClassifier(n_neighbors=k).fit(points, y).graph_ for k in (None, 12))
    assert (first.adjacency != second.adjacency).nnz == 0
    with pytest.raises(InputError, match="n_neighbors must be a positive whole number"):
        GBFClassifier(n_neighbors=2.5).fit(points, y)


def test_a_fitted_kernel_serves_other_data_as_a_fresh_one_does():
    points, _, y = blobs()
    used = GBFClassifier(Diffusion(10), 1e-4).fit(points, y).kernel_
    order = np.r_[0, 1, 2 + np.random.default_rng(0).permutation(58)]
    again, fresh = (GBFClassifier(k, 1e-4).fit(points[order], y) for k in (used, Diffusion(10)))
    assert np.allclose(again.scores_, fresh.scores_)


def test_a_refit_without_attributes_forgets_their_names():
    points, _, y = blobs()
    model = GBFClassifier().fit(pd.DataFrame(points, columns=list("abc")), y)
    model.fit(None, y, graph=model.graph_.adjacency)
    assert not hasattr(model, "feature_names_in_")
    assert not hasattr(model, "n_features_in_")


def test_the_regressor_has_scores():
    points, truth, y = blobs()
    model = GBFRegressor().fit(points, np.where(y < 0, np.nan, 10.0 * truth))
    assert np.array_equal(model.scores_[:, 0], model.transduction_)


def test_class_shares_go_by_name_and_are_checked():
    assert shares_by_code({"Fraud": 0.02}, ["fine", "fraud"]) == {1: 0.02}
    assert shares_by_code(pd.Series({7: 0.3, "3": 0.7}), [3, 7]) == {1: 0.3, 0: 0.7}
    points, _, y = blobs()
    for shares, message in [
        ({5: 0.1}, "no row is labelled 5"),
        ({0: 2}, "at most 1"),
        ({0: 0.2, 1: 0.2}, "add up to 0.4"),
        ([0.5, 0.5], "must be a dict"),
    ]:
        with pytest.raises(InputError, match=message):
            GBFClassifier(class_shares=shares).fit(points, y)


FORKING = """
import multiprocessing, numpy as np
from gbflow.method.graphs import neighbours
neighbours.EXACT_UP_TO, neighbours.thread_count = 100, lambda: 2
points = np.random.default_rng(0).normal(size=(600, 8))
neighbours.nearest_others(points, 5)
child = multiprocessing.get_context("fork").Process(
    target=neighbours.nearest_others, args=(points, 5), daemon=True
)
child.start()
child.join(30)
assert child.exitcode == 0
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_forked_child_can_search_after_its_parent_did():
    subprocess.run([sys.executable, "-c", FORKING], check=True)
