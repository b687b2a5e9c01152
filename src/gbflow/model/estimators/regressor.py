"""The scikit-learn regressor."""

from typing import Any, Self

from sklearn.base import RegressorMixin
from sklearn.utils.validation import check_is_fitted

from gbflow.arrays import Array
from gbflow.machine import reproducible_blas
from gbflow.model.estimators.base import GraphEstimator
from gbflow.model.estimators.labels import real_values


class GBFRegressor(RegressorMixin, GraphEstimator):
    """Fill in a real value at every row or node from a few; NaN or None marks the others.

    Parameters
    ----------
    kernel, gamma, n_neighbors, priors : as for `GBFClassifier`
    ignore, numeric, categorical, text, metric, representation, repeated_edges : likewise
    encoder, keep_passages : likewise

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
            self._fit_to(given, real_values(given.y))
        return self

    def predict(self, X: Any) -> Array:
        """Values for new rows, from their nearest fitted rows; the mean far from all."""
        check_is_fitted(self, "recipe_")
        predictor = self._result.predictor
        with reproducible_blas():
            return predictor.estimate(self._new_rows(predictor.preparation, X).points)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """R² on the rows of X that have a value."""
        return self._score(X, real_values(y), sample_weight)
