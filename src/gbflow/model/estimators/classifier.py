"""The scikit-learn classifier."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from gbflow.arrays import Array
from gbflow.errors import warn
from gbflow.machine import reproducible_blas
from gbflow.model.class_sets import ClassSets
from gbflow.model.class_shares import check_shares
from gbflow.model.estimators.base import GraphEstimator
from gbflow.model.estimators.labels import encode, require_two_classes
from gbflow.model.estimators.new_nodes import new_edges
from gbflow.model.fit import Fit
from gbflow.model.predictor.file import SavedModel
from gbflow.model.predictor.links import warn_of_unreached
from gbflow.model.predictor.model import NewRows
from gbflow.model.solution import REVIEWS, Predictions
from gbflow.model.targets import Classes, Labels

FAR_BELOW = 0.1  # in familiarity. Some rows of any ordinary table are a little unfamiliar
USUALLY_FAR = 0.02  # of the new rows; of held-out digits, 1% are that far


@dataclass(eq=False, repr=False, kw_only=True)
class GBFClassifier(ClassifierMixin, GraphEstimator):
    """Label every row or node from a few labels.

    Parameters
    ----------
    kernel : Kernel, Auto or None
        A kernel gives the paper's method exactly. None chooses everything from the data.
    gamma : float or None
        γ in (K + γ N I) c = y. None chooses it by marginal likelihood; 0 interpolates.
    n_neighbors : int
        For the graph that is built from X when `fit` is given none.
    priors : list or dict of kernels
        The default model weighs them; any other kernel is multiplied by them.
    unlabeled : any
        The value in y that marks an unlabelled row, as None and NaN always do.
    class_shares : dict or None
        What is known of the classes' sizes, such as {"fraud": 0.02}.
    ignore, numeric, categorical, text : lists of column names, or of positions from 0
        Columns of X to leave out, or to use as numbers, categories or free text.
    metric : "cosine", "euclidean" or None
        How vectors are compared. None chooses from the data.
    encoder : str, Path or None
        The name or the folder of a sentence-transformers model, which then reads the texts too.
    keep_passages : bool
        Whether to read signatures and other passages that many texts repeat like the rest.
    representation : str or None
        For an AnnData: "X", "raw", a layer or a key of `obsm` to learn from.
    repeated_edges : "once", "sum" or None
        Whether a MultiGraph's parallel edges count once (None does too, and says so) or add up.

    Attributes
    ----------
    classes_ : (classes,)
    transduction_ : (n,) each row's label; the unlabelled marker or None where unreached
    label_distributions_ : (n, classes) probabilities
    review_ : (n,) "unsure", "unfamiliar" or "incomplete" for a label in doubt, else ""
    class_shares_ : (classes,) each class's estimated share of the rows
    reached_ : (n,) whether a label was decided
    scores_ : (n, classes) one class against the rest. For a given kernel, the RLS solution;
        the default model refines that, and shifts it to suit the classes' sizes
    columns_ : what became of each column of X, in words, by its name
    nodes_ : for a networkx graph, the node that each row stands for; else None
    recipe_ : what the default model chose, as an `Auto`; None for a given kernel
    graph_, kernel_, gamma_ : the graph, and the kernel and γ before any refining round

    Examples
    --------
    >>> from gbflow import GBFClassifier
    >>> X = [[0.0], [0.1], [0.2], [5.0], [5.1], [5.2]]
    >>> model = GBFClassifier().fit(X, ["low", None, None, None, None, "high"])
    >>> model.transduction_.tolist()
    ['low', 'low', 'low', 'high', 'high', 'high']
    >>> model.predict([[5.05]]).tolist()
    ['high']
    """

    unlabeled: Any = -1
    class_shares: Mapping[Any, float] | None = None

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_label = True
        return tags

    def fit(self, X: Any, y: Any, graph: Any = None) -> Self:
        """Label every row.

        Parameters
        ----------
        X : array, sparse matrix, data frame, list of texts or AnnData; None beside a `graph`
        y : a label for each row, with None, NaN or `unlabeled` where it is unknown
            For several classes a row, a matrix or frame of 0 and 1, with -1 where unknown. The
            results are then matrices too, and `classes_` names their columns.
        graph : Graph, adjacency matrix, networkx graph, or None to build one from X
        """
        with reproducible_blas():
            given = self._read(X, y, graph)
            target = self._target(given.y)
            require_two_classes(target)
            fitted = self._fit_to(given, target)
        self.classes_, self._marker = target.names, target.marker
        self.label_distributions_ = fitted.probabilities
        return self

    @property
    def review_(self) -> Array:
        return REVIEWS[self._fitted("review_").review]

    @property
    def class_shares_(self) -> Array:
        fitted = self._fitted("class_shares_")
        return fitted.target.shares(fitted.labels)

    def predict_proba(self, X: Any, graph: Any = None) -> Array:
        """Probabilities for new rows, from their nearest fitted rows; uniform far from all.

        Parameters
        ----------
        X : the new rows, with the columns of the fit; None if it had none
        graph : adjacency matrix, networkx graph or None
            For new nodes of a network: a graph on the fitted nodes and the new ones. In a
            matrix the new nodes come last. In a networkx graph they are those that the fit did
            not have, in the order of X's index if that names them, or else in the graph's.
        """
        return self._predicted(X, graph).probabilities

    def predict(self, X: Any, graph: Any = None) -> Array:
        """The likeliest class of each new row. The parameters are `predict_proba`'s.

        An unreached node gets the unlabelled marker or None, as in `transduction_`.
        """
        predicted = self._predicted(X, graph)
        codes = predicted.labels
        if predicted.are_sets:
            return codes.astype(int)
        if graph is not None:
            classes = Classes(len(codes), codes[:0], codes[:0], self.classes_, self._marker)
            return classes.decode(codes)
        if ties := int((codes < 0).sum()):  # scikit-learn's metrics need a class for every row
            warn(f"The classes tie for {ties:,} rows, so what is predicted for them is a guess.")
        return self.classes_[predicted.probabilities.argmax(axis=1)]

    def _predicted(self, X: Any, graph: Any) -> Predictions:
        check_is_fitted(self, "classes_")
        predictor = self._result.predictor
        with reproducible_blas():
            if graph is None:
                predicted = predictor.label(*self._new_rows(predictor.preparation, X))
            else:
                edges = new_edges(predictor.node_ids(), X, graph, self.repeated_edges)
                has_points = predictor.preparation is not None
                points, missing = (
                    self._new_rows(predictor.preparation, X) if has_points else (None, None)
                )
                predicted = predictor.label_nodes(points, edges, missing)
        for message in predictor.warnings(predicted.tally, with_edges=graph is not None):
            warn(message)
        _warn_of_guesses(predicted)
        if graph is not None:
            warn_of_unreached(int((~predicted.reached).sum()))
        return predicted

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Accuracy on the rows of X that have a label. A set of classes counts as a whole."""
        check_is_fitted(self, "classes_")
        if isinstance(y, pd.DataFrame) and set(y.columns) == set(self.classes_.tolist()):
            y = y[self.classes_]
        return self._score(X, encode(y, self._marker), sample_weight)

    def _target(self, y: Any) -> Labels:
        target = encode(y, self.unlabeled)
        if isinstance(target, ClassSets):
            _warn_of_zeros(target)
        check_shares(self.class_shares, target.names.tolist())
        return target

    def _fitted(self, attribute: str) -> Fit[Any]:
        if not isinstance(self._result, Fit):
            raise AttributeError(f"{attribute} comes with fit, and a saved model does not hold it.")
        return self._result

    def _saved(self) -> SavedModel:
        return replace(super()._saved(), unlabeled=self._marker)


def _warn_of_zeros(target: ClassSets) -> None:
    bare = np.count_nonzero(~target.labels.any(axis=1))
    if len(target.nodes) == target.size and bare > target.size / 2:
        warn(f"{bare:,} rows of y are all 0, and so have no class. If they are unknown, use -1.")


def _warn_of_guesses(new: NewRows) -> None:
    """The command marks such rows for review, but an array of classes has no place for that."""
    if not new.tally or not new.tally.unseen:  # the fit has had its say on its own rows
        return
    is_far = new.familiarity < FAR_BELOW
    far = np.count_nonzero(is_far) if is_far.mean() > USUALLY_FAR else 0
    gappy = 0 if new.incomplete is None else np.count_nonzero(new.incomplete)
    for count, why in (far, "are unlike every labelled row"), (gappy, "have gaps that matter"):
        if count:
            warn(f"{count:,} of the new rows {why}. predict_proba shows how little is known.")
