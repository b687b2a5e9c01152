"""The scikit-learn classifier."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from gbflow.arrays import Array
from gbflow.errors import InputError, warn
from gbflow.machine import reproducible_blas
from gbflow.method.kernels.base import Kernel
from gbflow.model.default.graph_kernels import NEIGHBOURS
from gbflow.model.estimators import targets
from gbflow.model.estimators.base import GraphEstimator, Later, Names, Priors
from gbflow.model.estimators.new_nodes import new_edges
from gbflow.model.estimators.shares import shares_by_code
from gbflow.model.fit import label_all
from gbflow.model.predictor.file import SavedModel
from gbflow.model.predictor.model import Predictor
from gbflow.model.recipe import Auto
from gbflow.model.trust.assessment import Assessment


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
    representation : str or None
        For an AnnData: "X", "raw", a layer or a key of `obsm` to learn from.
    repeated_edges : "once", "sum" or None
        Whether a MultiGraph's parallel edges count once (None does too, and says so) or add up.

    Attributes
    ----------
    classes_ : (classes,)
    transduction_ : (n,) each row's label; the unlabelled marker or None where unreached
    label_distributions_ : (n, classes) probabilities
    review_ : (n,) "unsure" or "unfamiliar" where a label is worth a second look, else ""
    class_shares_ : (classes,) each class's estimated share of the rows
    reached_ : (n,) whether a label was decided
    scores_ : (n, classes) the RLS solution, one class against the rest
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

    def __init__(
        self,
        kernel: Kernel | Auto | None = None,
        gamma: float | None = None,
        *,
        n_neighbors: int | None = NEIGHBOURS,
        priors: Priors = None,
        unlabeled: Any = -1,
        class_shares: Mapping[Any, float] | None = None,
        ignore: Names = None,
        numeric: Names = None,
        categorical: Names = None,
        text: Names = None,
        metric: str | None = None,
        representation: str | None = None,
        repeated_edges: str | None = None,
    ) -> None:
        super().__init__(
            kernel,
            gamma,
            n_neighbors=n_neighbors,
            priors=priors,
            ignore=ignore,
            numeric=numeric,
            categorical=categorical,
            text=text,
            metric=metric,
            representation=representation,
            repeated_edges=repeated_edges,
        )
        self.unlabeled = unlabeled
        self.class_shares = class_shares

    def fit(self, X: Any, y: Any, graph: Any = None) -> Self:
        """Label every row.

        Parameters
        ----------
        X : array, sparse matrix, data frame, list of texts or AnnData; None beside a `graph`
        y : a label for each row, with None, NaN or `unlabeled` where it is unknown
        graph : Graph, adjacency matrix, networkx graph, or None to build one from X
        """
        with reproducible_blas():
            given = self._read(X, y, graph)
            labels = targets.encode(given.y, self.unlabeled)
            targets.require_two_classes(labels)
            learner = self._prepare(given, self._shares_by_code(labels))
            labelling = label_all(learner, labels.nodes, labels.codes, len(labels.classes))
        self._keep(given, learner, labelling.solution)
        self._labels, self._labelling, self._marker = labels, labelling, labels.marker
        ids = None if graph is None else given.nodes or range(labels.size)
        self._predictor = Later(
            Predictor.fit, given.preparation, given.points, labelling, labels.classes, ids
        )
        self._assessment: Assessment | None = labelling.assessment
        self.classes_ = labels.classes
        self.transduction_ = labels.decode(labelling.codes)
        self.label_distributions_ = labelling.probabilities
        self.reached_ = labelling.codes >= 0
        return self

    @property
    def review_(self) -> Array:
        return self._labelling.review

    @property
    def class_shares_(self) -> Array:
        return self._labelling.shares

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
        check_is_fitted(self, "classes_")
        predictor = self._predictor.value
        with reproducible_blas():
            if graph is None:
                verdicts = predictor.label(self._new_points(predictor.preparation, X))
            else:
                edges = new_edges(predictor.node_ids(), X, graph, self.repeated_edges)
                has_points = predictor.preparation is not None
                points = self._new_points(predictor.preparation, X) if has_points else None
                verdicts = predictor.label_nodes(points, edges)
        for message in predictor.warnings(verdicts.tally, with_edges=graph is not None):
            warn(message)
        return verdicts.probabilities

    def predict(self, X: Any, graph: Any = None) -> Array:
        """The likeliest class of each new row. The parameters are `predict_proba`'s."""
        best = self.predict_proba(X, graph).argmax(axis=1)
        return self.classes_[best]

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Accuracy on the rows of X that have a label."""
        predicted, labels = self.predict(X), targets.encode(y, self._marker)
        if not len(labels.nodes):
            raise InputError("None of these rows has a label to score. Use gbflow.cross_validate.")
        weights = None if sample_weight is None else np.asarray(sample_weight)[labels.nodes]
        right = predicted[labels.nodes] == labels.classes[labels.codes]
        return float(np.average(right, weights=weights))

    def _shares_by_code(self, labels: targets.Labels) -> dict[int, float] | None:
        if self.class_shares is not None and isinstance(self.kernel, Kernel):
            warn("class_shares guides only the default model, so the given kernel ignores it.")
        return shares_by_code(self.class_shares, labels.classes.tolist())

    def _saved(self) -> SavedModel:
        return SavedModel(self._predictor.value, None, self._assessment, self.recipe_, self._marker)
