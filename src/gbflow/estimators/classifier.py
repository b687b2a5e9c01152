"""The scikit-learn estimators."""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.metrics import r2_score
from sklearn.utils.validation import check_is_fitted

from gbflow.advice.labelling import label_all, make_learner, warn_of_unreached
from gbflow.arrays import Array
from gbflow.automatic.graph_kernels import NEIGHBOURS
from gbflow.errors import InputError, warn
from gbflow.estimators import inputs, targets
from gbflow.estimators.extension import Extension
from gbflow.estimators.parameters import nested_parameters, with_parameters
from gbflow.estimators.shares import shares_by_code
from gbflow.graphs.graph import Graph
from gbflow.graphs.points import require_shape
from gbflow.kernels.base import Kernel
from gbflow.machine import reproducible_blas
from gbflow.recipe import Auto
from gbflow.rls.solution import Learner, Solution

Priors = Mapping[str, Kernel] | Sequence[Kernel] | None
Names = Sequence[str | int] | str | None


class _GraphEstimator(BaseEstimator):
    """What the classifier and the regressor share: preparing X and the graph."""

    def __init__(
        self,
        kernel: Kernel | Auto | None = None,
        gamma: float | None = None,
        *,
        n_neighbors: int | None = NEIGHBOURS,
        priors: Priors = None,
        ignore: Names = None,
        numeric: Names = None,
        categorical: Names = None,
        text: Names = None,
        metric: str | None = None,
        representation: str | None = None,
        repeated_edges: str | None = None,
    ) -> None:
        self.kernel = kernel
        self.gamma = gamma
        self.n_neighbors = n_neighbors
        self.priors = priors
        self.ignore = ignore
        self.numeric = numeric
        self.categorical = categorical
        self.text = text
        self.metric = metric
        self.representation = representation
        self.repeated_edges = repeated_edges

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.allow_nan = True
        return tags

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters; with `deep`, also those of the kernel, as in `kernel__t`."""
        own = super().get_params(deep)
        return own | nested_parameters("kernel", self.kernel) if deep else own

    def set_params(self, **params: Any) -> Self:
        """Set parameters. One such as `kernel__t` replaces the kernel with a changed copy."""
        kernel = params.get("kernel", self.kernel)
        if not hasattr(kernel, "set_params"):
            nested = [key for key in params if key.startswith("kernel__")]
            changes = {key.removeprefix("kernel__"): params.pop(key) for key in nested}
            if changes:
                params["kernel"] = with_parameters(Auto() if kernel is None else kernel, changes)
        return super().set_params(**params)

    def _read(self, X: Any, y: Any, graph: Any) -> inputs.Inputs:
        """Forget the last fit, so that none of it outlives the next, and read the new data."""
        for name in [name for name in vars(self) if name.endswith("_")]:
            delattr(self, name)
        return inputs.read(self, X, y, graph)

    def _prepare(
        self, given: inputs.Inputs, class_shares: Mapping[int, float] | None = None
    ) -> Learner:
        """All that needs no labels."""
        coordinates, graph = given.points, given.graph
        k = NEIGHBOURS if self.n_neighbors is None else self.n_neighbors
        require_shape("n_neighbors", k)
        if graph is None:
            assert coordinates is not None
            if not np.ptp(coordinates, axis=0).any():
                warn("All rows of X are the same, so what is predicted for them is a guess.")
            graph = Graph.from_points(coordinates, k=k)
        self.columns_, self.nodes_ = given.columns, given.nodes
        self._preparation, self._points = given.preparation, coordinates
        self._radii = graph.radii if given.graph is None else None
        priors = {} if self.priors is None else self.priors
        if not isinstance(priors, Mapping):
            listed = [priors] if isinstance(priors, Kernel) else priors
            priors = {f"prior_{number}": prior for number, prior in enumerate(listed, 1)}
        blocks = getattr(given.preparation, "blocks", ())
        settings = self.kernel, self.gamma, priors
        return make_learner(graph, coordinates, *settings, blocks=blocks, class_shares=class_shares)

    def _keep(self, learner: Learner, solution: Solution) -> None:
        self.graph_ = learner.graph
        self.kernel_ = solution.kernel
        self.gamma_ = solution.system.gamma
        self.recipe_ = solution.recipe
        self.scores_ = solution.scores
        self._learner, self._solution = learner, solution
        self._extension = None if self._points is None else Extension(self._points, self._radii)

    def _extend(self, X: Any, values: Array, neutral: float) -> Array:
        if self._extension is None:
            raise InputError("The model was fitted without attributes. Read transduction_ instead.")
        return self._extension(inputs.new_points(self, self._preparation, X), values, neutral)


class GBFClassifier(ClassifierMixin, _GraphEstimator):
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
    reached_ : (n,) whether a label was decided
    scores_ : (n, classes) the RLS solution, one class against the rest
    columns_ : what became of each column of X, in words, by its name
    nodes_ : for a networkx graph, the node that each row stands for; else None
    recipe_ : what the default model chose, as an `Auto`; None for a given kernel
    graph_, kernel_, gamma_ : the graph, and the kernel and γ before any refining round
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
        """X is an array, a sparse matrix, a DataFrame, or None if there is a `graph`."""
        with reproducible_blas():
            given = self._read(X, y, graph)
            labels = targets.encode(given.y, self.unlabeled)
            targets.require_two_classes(labels)
            learner = self._prepare(given, self._shares_by_code(labels))
            labelling = label_all(learner, labels.nodes, labels.codes, len(labels.classes))
        self._keep(learner, labelling.solution)
        self._labels, self._labelling = labels, labelling
        self.classes_ = labels.classes
        self.transduction_ = labels.decode(labelling.codes)
        self.label_distributions_ = labelling.probabilities
        self.reached_ = labelling.codes >= 0
        return self

    @property
    def review_(self) -> Array:
        with reproducible_blas():
            return self._labelling.review

    @property
    def class_shares_(self) -> Array:
        with reproducible_blas():
            return self._labelling.shares

    def _shares_by_code(self, labels: targets.Labels) -> dict[int, float] | None:
        if self.class_shares is not None and isinstance(self.kernel, Kernel):
            warn("class_shares guides only the default model, so the given kernel ignores it.")
        return shares_by_code(self.class_shares, labels.classes.tolist())

    def predict_proba(self, X: Any) -> Array:
        """Probabilities for new rows, from their nearest fitted rows; uniform far from all."""
        check_is_fitted(self, "classes_")
        return self._extend(X, self.label_distributions_, 1 / len(self.classes_))

    def predict(self, X: Any) -> Array:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Accuracy on the rows of X that have a label."""
        predicted, labels = self.predict(X), targets.encode(y, self._labels.marker)
        if not len(labels.nodes):
            raise InputError("None of these rows has a label to score. Use gbflow.cross_validate.")
        weights = None if sample_weight is None else np.asarray(sample_weight)[labels.nodes]
        right = predicted[labels.nodes] == labels.classes[labels.codes]
        return float(np.average(right, weights=weights))


class GBFRegressor(RegressorMixin, _GraphEstimator):
    """Fill in a real value at every row or node from a few; NaN or None marks the others.

    The parameters are `GBFClassifier`'s. `transduction_` holds the RLS solution; where
    `reached_` is False, it is the mean of the given values (zero for a given kernel).
    """

    def fit(self, X: Any, y: Any, graph: Any = None) -> Self:
        with reproducible_blas():
            given = self._read(X, y, graph)
            values = targets.real_values(given.y)
            learner = self._prepare(given)
            nodes = np.flatnonzero(~np.isnan(values))
            solution = learner.regress(nodes, values[nodes, None])
        self._keep(learner, solution)
        self._mean = float(values[nodes].mean())
        self.transduction_ = solution.scores[:, 0]
        self.reached_ = solution.reached
        warn_of_unreached(int((~solution.reached).sum()), len(values))
        return self

    def predict(self, X: Any) -> Array:
        check_is_fitted(self, "transduction_")
        return self._extend(X, self.transduction_[:, None], self._mean)[:, 0]

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """R² on the rows of X that have a value."""
        values = targets.real_values(y)
        known = ~np.isnan(values)
        weights = None if sample_weight is None else np.asarray(sample_weight)[known]
        return float(r2_score(values[known], self.predict(X)[known], sample_weight=weights))
