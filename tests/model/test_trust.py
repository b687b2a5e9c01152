"""The stated accuracy, the rows to review, and the labels to check."""

import numpy as np
import pytest
from problems import clusters, few
from sklearn.datasets import load_digits, load_iris, make_moons

from gbflow import (
    Diffusion,
    GBFClassifier,
    GBFlowWarning,
    GBFRegressor,
    InputError,
    assess,
    cross_validate,
    next_labels,
)

IMAGES, DIGIT = (part[:900] for part in load_digits(return_X_y=True))


def stated_and_true(X, truth, y, model=None):
    model = (model or GBFClassifier()).fit(X, y)
    return assess(model), (model.transduction_ == truth)[y < 0].mean()


@pytest.mark.parametrize("model", [None, GBFClassifier(Diffusion(10))], ids=["default", "given"])
def test_the_stated_accuracy_follows_the_true_one(model):
    runs = [
        stated_and_true(X, truth, few(truth, 10, seed), model)
        for gap in (0, 1.5, 3, 6)
        for seed in range(3)
        for X, truth in [clusters([130] * 3, gap, seed=seed)]
    ]
    assert np.mean([abs(stated.accuracy - true) for stated, true in runs]) < 0.08
    assert sum(stated.interval[0] <= true <= stated.interval[1] for stated, true in runs) >= 11


def test_the_interval_narrows_with_the_labels_and_the_basis_says_why():
    X, truth = clusters([500, 500], 2.5)
    one, many = (stated_and_true(X, truth, few(truth, count))[0] for count in (1, 200))
    assert np.ptp(many.interval) < 0.15 < 0.35 < np.ptp(one.interval)
    assert "rough guess" in one.basis
    assert "400 labels" in many.basis


def test_pure_noise_is_not_taken_for_skill():
    truth, validated, stated = np.arange(300) % 2, [], []
    for seed in range(4):
        X, y = np.random.default_rng(seed).normal(size=(300, 100)), few(truth, 50, seed)
        validated.append(cross_validate(X, y, np.int64(5)).accuracy)
        stated.append(assess(GBFClassifier().fit(X, y)))
    assert np.mean(validated) == pytest.approx(0.5, abs=0.06)
    assert np.mean([s.accuracy for s in stated]) < 0.59
    assert all(s.interval[0] < 0.52 for s in stated)


@pytest.mark.parametrize("model", [GBFClassifier(), GBFClassifier(Diffusion(5))])
@pytest.mark.parametrize("per_class", [4, 60])
def test_a_hidden_label_has_no_part_in_its_own_prediction(model, per_class):
    X, truth = clusters([70, 70], 1)
    y = few(truth, per_class)
    result = cross_validate(X, y, model=model)
    hidden = result.nodes[:: 10 if result.method == "10-fold" else len(y)]
    y[hidden] = -1
    refitted = model.fit(X, y).transduction_[hidden]
    assert np.array_equal(refitted, result.predicted[np.isin(result.nodes, hidden)])


def test_taking_the_advice_does_not_lower_the_stated_accuracy():
    errors = []
    for seed in range(3):
        X, truth = clusters([150] * 3, 3.5, seed=seed)
        y = few(truth, 1, seed)
        for _ in range(4):
            chosen = next_labels(X, y, 10)
            y[chosen] = truth[chosen]
        stated, true = stated_and_true(X, truth, y)
        errors.append(stated.accuracy - true)
    assert abs(np.mean(errors)) < 0.05


@pytest.mark.parametrize("per_class", [1, 3, 10])
@pytest.mark.parametrize("strangers", [2, 100, 500])
def test_a_class_without_a_label_is_unfamiliar_doubted_and_asked_about(per_class, strangers):
    X, truth = clusters([100, 100, 100, strangers], 8)
    X[truth == 3, 3:] += 25
    y = np.append(few(truth[:300], per_class), [-1] * strangers)
    with pytest.warns(GBFlowWarning, match=f"^{strangers} of .* unfamiliar"):
        model = GBFClassifier().fit(X, y)
    assert np.array_equal(model.review_ == "unfamiliar", truth == 3)
    assert np.median(model.label_distributions_[truth == 3].max(axis=1)) < 0.4
    assert assess(model).interval[0] <= 300 / len(X)
    assert 3 in truth[next_labels(X, y, 5)]


def test_an_unlabelled_digit_is_found():
    y = np.where(DIGIT == 6, -1, few(DIGIT, 5))
    marked = GBFClassifier().fit(IMAGES, y).review_ == "unfamiliar"
    assert marked[DIGIT == 6].mean() > 0.8
    assert marked[DIGIT != 6].mean() < 0.1


def test_clean_data_has_no_unfamiliar_row_and_the_unsure_ones_hold_the_errors():
    X, truth = load_iris(return_X_y=True)
    assert "unfamiliar" not in GBFClassifier().fit(X, few(truth)).review_
    X, truth = clusters([300, 300], 2)
    model = GBFClassifier().fit(X, few(truth, 20))
    wrong, unsure = model.transduction_ != truth, model.review_ == "unsure"
    assert wrong[unsure].mean() > 2 * wrong[~unsure].mean()


def test_flagged_labels_are_mostly_wrong_ones_and_hard_rows_are_left_alone():
    y = few(DIGIT, 8)
    assert len(cross_validate(IMAGES, y, 5).contradicted) <= 1
    slips = np.flatnonzero(y >= 0)[::10]
    y[slips] = (y[slips] + 3) % 10
    flagged = cross_validate(IMAGES, y, 5).contradicted
    assert np.isin(flagged, slips).sum() >= max(4, 0.75 * len(flagged))
    X, truth = clusters([150, 150], 1.5)
    result = cross_validate(X, few(truth, 30), 5)
    assert (~result.correct).sum() > 8 > 2 >= len(result.contradicted)


def test_a_regressor_is_refused():
    for advice in (cross_validate, next_labels):
        with pytest.raises(InputError, match="GBFClassifier, not a GBFRegressor"):
            advice(IMAGES, DIGIT, model=GBFRegressor())


def test_unlabelled_b_cells_are_found(reference):
    import anndata

    cells = anndata.read_h5ad(reference / "data/cells/pbmc.h5ad")
    kinds, is_b = cells.obs["cell_type"].cat.codes.to_numpy(), cells.obs["cell_type"] == "CD19+ B"
    draws = (np.where(is_b, -1, few(kinds.astype(int), 3, trial)) for trial in range(10))
    marked = np.array([GBFClassifier().fit(cells.obsm["X_pca"], y).review_ for y in draws])
    # In two draws a cell labelled as another type lies among the B cells, which are then familiar.
    assert (marked[:, is_b] == "unfamiliar").mean() > 0.6
    assert (marked[:, ~is_b] == "unfamiliar").mean() < 0.1


def test_the_far_end_of_a_long_thin_cluster_is_familiar():
    X, truth = make_moons(400, noise=0.06, random_state=0)
    assert (
        "unfamiliar" not in GBFClassifier().fit(X, np.where(np.arange(400) < 10, truth, -1)).review_
    )
