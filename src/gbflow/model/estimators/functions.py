"""Advice on the labels themselves: how far they bear each other out, and which to add."""

from dataclasses import replace
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

from gbflow.arrays import Array
from gbflow.errors import InputError, listing
from gbflow.machine import reproducible_blas
from gbflow.model.estimators import inputs
from gbflow.model.estimators.classifier import GBFClassifier
from gbflow.model.fit import fit
from gbflow.model.questions import require_count
from gbflow.model.ranking import Ranker, texts_of
from gbflow.model.trust.assessment import Assessment
from gbflow.model.trust.validation import Validation


def next_labels(
    X: Any,
    y: Any = None,
    count: int = 10,
    *,
    graph: Any = None,
    model: GBFClassifier | None = None,
    find: Any = None,
) -> Array:
    """The `count` rows whose labels would help most, best first.

    Parameters
    ----------
    X : the rows, as for `GBFClassifier.fit`; None beside a graph
    y : the labels so far; without any, the result is a first batch that spans the data
    count : how many rows to suggest
    graph : a network on the rows, if there is one
    model : a `GBFClassifier` whose settings to use
    find : a class. The unlabelled rows that are likeliest to be of it are then suggested

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> from gbflow import next_labels
    >>> X, y = make_blobs(90, centers=[[0, 0], [0, 20], [20, 0]], random_state=0)
    >>> sorted(y[next_labels(X, count=3)].tolist())
    [0, 1, 2]
    """
    model = _classifier(model)
    with reproducible_blas():
        given = inputs.read(model, X, y, graph)
        prepared = model._model(given)
        target = replace(
            model._target([] if given.y is None else given.y), size=prepared.graph.n_nodes
        )
        if find is None:
            return fit(prepared, target).questions(count).nodes
        require_count(count)
        names = target.names.tolist()
        if find not in names and (len(names) > 1 or str(find) in map(str, names)):
            raise InputError(
                f"find={find!r} is none of the classes in y: {listing(map(repr, names))}."
            )
        ranker = Ranker(prepared, texts_of(given.table, given.preparation))
        found, others = target.sides(find)
        order = np.argsort(-ranker.scores(found, others).of_rows, kind="stable")
        return order[~np.isin(order, np.append(found, others))][:count]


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
    assessment = model._result.assessment
    assert assessment
    return assessment


def cross_validate(
    X: Any,
    y: Any,
    folds: int | None = None,
    *,
    graph: Any = None,
    model: GBFClassifier | None = None,
) -> Validation:
    """Hide the known labels one at a time, or in `folds` groups, and predict them.

    Every row stays in the graph, and a hidden label has no part in the fit. This scores the
    labelled rows; `assess` says what to expect of the others.

    Parameters
    ----------
    X : the rows, as for `GBFClassifier.fit`; None beside a graph
    y : the labels
    folds : None hides one label at a time, or a tenth of them where that would be slow
    graph : a network on the rows, if there is one
    model : a `GBFClassifier` whose settings to use

    Returns
    -------
    A record of the `accuracy`, its 95% `interval`, the `method`, and the `contradicted` rows,
    whose labels are probably wrong.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> from gbflow import cross_validate
    >>> X, y = make_blobs(100, centers=[[0, 0], [9, 9]], random_state=0)
    >>> y[20:], y[3] = -1, 1 - y[3]
    >>> cross_validate(X, y).contradicted.tolist()
    [3]
    """
    if folds is not None and (not isinstance(folds, int | np.integer) or folds < 2):
        raise InputError(f"folds must be at least 2, or None for leave-one-out, not {folds!r}.")
    fitted = _classifier(model).fit(X, y, graph)._fitted("validation")
    with reproducible_blas():
        result = fitted.validation(folds and int(folds))
    decode = fitted.target.decode
    return replace(result, given=decode(result.given), predicted=decode(result.predicted))


def _classifier(model: GBFClassifier | None) -> GBFClassifier:
    if model is not None and not isinstance(model, GBFClassifier):
        raise InputError(f"model must be a GBFClassifier, not a {type(model).__name__}.")
    return GBFClassifier() if model is None else clone(model)
