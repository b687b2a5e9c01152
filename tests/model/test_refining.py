"""The refining rounds learn from the given labels, even where the first pass overruled them."""

import numpy as np

from gbflow import Auto, GBFClassifier

ROWS, LABELLED = 200, 150


def accuracy(seed):
    """The classes differ across a long thin cloud. With so much noise, the first pass is lost."""
    random, truth = np.random.default_rng(seed), np.arange(ROWS) % 2
    points = 3 * random.normal(size=(ROWS, 1)) + 0.3 * random.normal(size=(ROWS, 8))
    points[:, 0] += truth
    model = GBFClassifier(Auto(weights={"attributes": 1}, noise=30))
    model.fit(points, np.where(np.arange(ROWS) < LABELLED, truth, -1))
    return (model.transduction_ == truth)[LABELLED:].mean()


def test_given_labels_are_held_while_refining():
    assert np.mean([accuracy(seed) for seed in range(3)]) > 0.66  # about 0.8 held, and 0.5 not
