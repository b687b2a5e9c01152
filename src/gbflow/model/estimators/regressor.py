"""The scikit-learn regressor."""

from typing import Any, Self

import numpy as np
from sklearn.base import RegressorMixin
from sklearn.metrics import r2_score
from sklearn.utils.validation import check_is_fitted

from gbflow.arrays import Array
from gbflow.machine import reproducible_blas
from gbflow.model.estimators import targets
from gbflow.model.estimators.base import GraphEstimator, Later
from gbflow.model.fit import warn_of_unreached
from gbflow.model.predictor.file import SavedModel
from gbflow.model.predictor.values import ValuePredictor


class GBFRegressor(RegressorMixin, GraphEstimator):
    """Fill in a real value at every row or node from a few; NaN or None marks the others.

    Parameters
    ----------
    kernel, gamma, n_neighbors, priors : as for `GBFClassifier`
    ignore, numeric, categorical, text, metric, representation, repeated_edges : likewise

    Attributes
    ----------
    transduction_ : (n,) each row's value
    reached_ : (n,) False where no given value has a say. There the value is their mean, or
        zero for a given kernel.
    scores_ : (n, 1) the RLS solution, which is `transduction_` as a column
    columns_, nodes_, recipe_, graph_, kernel_, gamma_ : as for `GBFClassifier`

    Examples
    --------
    >>> from gbflow import GBFRegressor
    >>> X = [[0.0], [0.1], [0.2], [5.0], [5.1], [5.2]]
    >>> model = GBFRegressor().fit(X, [10, None, None, None, None, 20])
    >>> (model.transduction_ > 15).tolist()
    [False, False, False, True, True, True]
    """

    def fit(self, X: Any, y: Any, graph: Any = None) -> Self:
        """Fill in every row. The parameters are those of `GBFClassifier.fit`."""
        with reproducible_blas():
            given = self._read(X, y, graph)
            values = targets.real_values(given.y)
            learner = self._prepare(given)
            nodes = np.flatnonzero(~np.isnan(values))
            solution = learner.regress(nodes, values[nodes, None])
        self._keep(given, learner, solution)
        mean = float(values[nodes].mean())
        self._predictor = Later(ValuePredictor.fit, given.preparation, given.points, solution, mean)
        self.transduction_ = solution.scores[:, 0]
        self.reached_ = solution.reached
        warn_of_unreached(int((~solution.reached).sum()), len(values))
        return self

    def predict(self, X: Any) -> Array:
        """Values for new rows, from their nearest fitted rows; the mean far from all."""
        check_is_fitted(self, "recipe_")
        predictor = self._predictor.value
        with reproducible_blas():
            return predictor.estimate(self._new_points(predictor.preparation, X))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """R² on the rows of X that have a value."""
        values = targets.real_values(y)
        known = ~np.isnan(values)
        weights = None if sample_weight is None else np.asarray(sample_weight)[known]
        return float(r2_score(values[known], self.predict(X)[known], sample_weight=weights))

    def _saved(self) -> SavedModel:
        return SavedModel(regressor=self._predictor.value, recipe=self.recipe_)
