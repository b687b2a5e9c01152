"""Advice on the labels themselves: how far they bear each other out, and which to add."""

from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from gbflow.advice.active import suggest_labels
from gbflow.advice.assessment import Assessment
from gbflow.advice.labelling import label_all
from gbflow.advice.validation import Validation, validate
from gbflow.arrays import Array
from gbflow.errors import InputError
from gbflow.estimators import inputs
from gbflow.estimators.classifier import GBFClassifier
from gbflow.estimators.targets import encode
from gbflow.machine import reproducible_blas


def next_labels(
    X: Any, y: Any = None, count: int = 10, *, graph: Any = None, model: GBFClassifier | None = None
) -> Array:
    """The `count` rows whose labels would help most, best first. With no `y`, a first batch."""
    model = clone(model or GBFClassifier())
    with reproducible_blas():
        given = inputs.read(model, X, y, graph)
        labels = encode([] if given.y is None else given.y, model.unlabeled)
        learner = model._prepare(given, model._shares_by_code(labels))
        solution, shares = None, None
        if len(labels.classes) > 1:
            labelling = label_all(learner, labels.nodes, labels.codes, len(labels.classes))
            solution, shares = labelling.solution, labelling.probabilities
        elif len(labels.nodes):  # one class gives no margins, but its rows are still known
            solution = learner.regress(labels.nodes, np.ones((len(labels.nodes), 1)))
        return suggest_labels(learner, labels.nodes, solution, shares, count).nodes


def assess(model: GBFClassifier) -> Assessment:
    """The accuracy to expect of a fitted classifier on the rows that had no label.

    Parameters
    ----------
    model : a fitted `GBFClassifier`

    Returns
    -------
    A record of the expected `accuracy`, its 95% `interval`, and its `basis` in words.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> from gbflow import GBFClassifier, assess
    >>> X, y = make_blobs(200, centers=[[0, 0], [9, 9]], random_state=0)
    >>> y[20:] = -1
    >>> assess(GBFClassifier().fit(X, y)).accuracy > 0.9
    True
    """
    if not isinstance(model, GBFClassifier):
        raise InputError(f"assess takes a fitted GBFClassifier, not {type(model).__name__}.")
    check_is_fitted(model, "classes_")
    return model._assessment.value


def cross_validate(
    X: Any,
    y: Any,
    folds: int | None = None,
    *,
    graph: Any = None,
    model: GBFClassifier | None = None,
) -> Validation:
    """Hide the known labels one at a time, or in `folds` groups, and predict them.

    Every row stays in the graph, and only the hidden labels are scored. The result has
    `accuracy`, its 95% `interval`, and the `contradicted` rows, whose labels may be wrong.
    """
    if folds is not None and (not isinstance(folds, int) or folds < 2):
        raise InputError(f"folds must be at least 2, or None for leave-one-out, not {folds!r}.")
    model = clone(model or GBFClassifier()).fit(X, y, graph)
    with reproducible_blas():
        result = validate(model._learner, model._solution, folds)
    decode = model._labels.decode
    return replace(result, given=decode(result.given), predicted=decode(result.predicted))
