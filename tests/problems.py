"""Small seeded problems for the default model, and its scores on them."""

import numpy as np
from scipy import sparse
from sklearn.metrics import f1_score

from gbflow import GBFClassifier
from gbflow.runs.steps.trials import draw


def few(truth, per_class=3, trial=0):
    nodes = draw(truth, per_class, trial, 0, per_class=True)
    return np.where(np.isin(np.arange(len(truth)), nodes), truth, -1)


def accuracy(model, X, truth, per_class=3, trials=5, **graph):
    fits = (model.fit(X, few(truth, per_class, trial), **graph) for trial in range(trials))
    return np.mean([fit.transduction_ == truth for fit in fits])


def macro_f1(X, truth, per_class, model=None, seed=0, **graph):
    y = few(truth, per_class, seed)
    labels = (model or GBFClassifier()).fit(X, y, **graph).transduction_
    return f1_score(truth[y < 0], labels[y < 0], average="macro")


def clusters(sizes, gap, columns=6, seed=0):
    """Round clusters whose centres are `gap` standard deviations apart."""
    truth = np.repeat(np.arange(len(sizes)), sizes)
    noise = np.random.default_rng(seed).normal(size=(len(truth), columns))
    return noise + gap / 2**0.5 * np.eye(columns)[truth], truth


def block_model(groups, within, between, seed=0):
    """Links drawn with one chance `within` a group, and another `between` groups."""
    chances = np.where(groups[:, None] == groups, within, between)
    links = np.triu(np.random.default_rng(seed).random(chances.shape) < chances, 1)
    return sparse.csr_array((links | links.T).astype(float))
