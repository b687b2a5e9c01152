"""A random forest beside the kernels. It learns which columns matter, and how they interact."""

import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import softmax

from gbflow.arrays import Array
from gbflow.model import tuning
from gbflow.model.default import small_forest
from gbflow.model.default.ingredients import COLUMNS, FOREST
from gbflow.model.geometry import Given
from gbflow.model.recipe import Auto
from gbflow.model.solution import Solution

TREES = 64  # each label is then out of the bag for about 24 of them
SHARES = np.linspace(0, 0.9, 10)

Blend = Callable[[Array], Array]


def with_forest(first: Solution, given: Given, recipe: Auto) -> tuple[Solution, Blend]:
    """The solution averaged with a forest's votes, and what does the same to later scores.

    RLS estimates the classes' probabilities less a constant, so the two are on one scale.
    """
    geometry, share = first.geometry, recipe.weights and recipe.weights.get(FOREST, 0)
    assert geometry and first.recipe and first.recipe.weights
    is_useful = geometry.setting in COLUMNS and len(given.nodes) >= tuning.FOREST_LABELS
    is_wanted = is_useful and FOREST not in recipe.without if share is None else share
    if not is_wanted or not geometry.coordinates.size:
        return first, lambda scores: scores
    votes, out_of_bag = _votes(geometry.varying, given)
    share = share or _stacked(first.held_out, out_of_bag, first.targets)

    def blend(scores: Array, forests: Array = votes) -> Array:
        return (1 - share) * scores + share * forests

    solution = replace(
        first,
        scores=blend(first.scores),
        blended=blend(first.held_out, out_of_bag),
        recipe=replace(first.recipe, weights={**first.recipe.weights, FOREST: share}),
    )
    return solution, blend


def _votes(points: Array, given: Given) -> tuple[Array, Array]:
    """At every row, and at each label from the trees that did not see it. Both are centred."""
    classes, labelled = given.classes.shape[1], points[given.nodes]
    if len(labelled) <= small_forest.MOST_LABELS:
        targets = given.classes - 1 / classes
        return small_forest.votes(points, given.nodes, targets, TREES, tuning.FOREST_COLUMNS)
    from sklearn import config_context
    from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

    forest = (RandomForestRegressor if given.is_several else RandomForestClassifier)(
        TREES, max_features=tuning.FOREST_COLUMNS, oob_score=lambda *_: 0, random_state=0
    )
    with (
        config_context(assume_finite=True, skip_parameter_validation=True),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "The number of unique classes")  # one label each is usual
        if given.is_several:
            forest.fit(labelled, (given.classes - 1 / classes).squeeze())
            votes = forest.predict(points), forest.oob_prediction_
            return votes[0].reshape(-1, classes), votes[1].reshape(-1, classes)
        forest.fit(labelled, given.classes.argmax(axis=1))
        found = forest.predict_proba(points), forest.oob_decision_function_
    placed = np.eye(classes)[forest.classes_] - 1 / classes  # a class may have no label
    return found[0] @ placed, found[1] @ placed


def _stacked(own: Array, other: Array, targets: Array) -> float:
    """The posterior mean of the forest's share, by the squared errors of the held-out scores."""
    errors = [(((1 - share) * own + share * other - targets) ** 2).sum() for share in SHARES]
    logs = np.log(1 - SHARES) - len(targets) / 2 * np.log(np.add(errors, 1e-9))
    return round(float(softmax(logs) @ SHARES), 3)
