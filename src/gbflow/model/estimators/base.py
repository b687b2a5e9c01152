"""What the scikit-learn estimators share."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from operator import getitem
from os import PathLike
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from gbflow.arrays import Array
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.store import atomic
from gbflow.errors import InputError, warn
from gbflow.machine import reproducible_blas
from gbflow.method.graphs.deferred import neighbour_graph
from gbflow.method.graphs.points import require_shape
from gbflow.method.kernels.base import Kernel
from gbflow.model.default.graph_kernels import NEIGHBOURS
from gbflow.model.estimators import inputs
from gbflow.model.estimators.parameters import nested_parameters, with_parameters
from gbflow.model.fit import make_learner
from gbflow.model.predictor.file import SavedModel
from gbflow.model.recipe import Auto
from gbflow.model.solution import Learner, Solution

Value = TypeVar("Value")
Priors = Mapping[str, Kernel] | Sequence[Kernel] | None
Names = Sequence[str | int] | str | None


class Later(Generic[Value]):
    """A value that is made when first needed, without changing the estimator that holds it."""

    def __init__(self, make: Callable[..., Value], *arguments: Any) -> None:
        self.make, self.arguments = make, arguments

    @staticmethod
    def of(value: Any) -> "Later[Any]":
        """One that is there already."""
        return Later(getitem, [value], 0)

    @cached_property
    def value(self) -> Value:
        with reproducible_blas():
            return self.make(*self.arguments)


class GraphEstimator(BaseEstimator):
    """What the classifier and the regressor share: preparing X and the graph, and saving."""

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

    def save(self, path: str | PathLike[str]) -> None:
        """Write the fitted model to a file, for `gbflow.load` and `gbflow predict`.

        Parameters
        ----------
        path : str or Path
            Such as "model.h5". The file holds the coordinates of the fitted rows.
        """
        check_is_fitted(self, "recipe_")
        atomic.write(Path(path), self._saved().to_bytes())

    def _saved(self) -> SavedModel:
        raise NotImplementedError

    def _read(self, X: Any, y: Any, graph: Any) -> inputs.Inputs:
        """Forget the last fit, so that none of it outlives the next, and read the new data."""
        for name in [name for name in vars(self) if name.endswith("_")]:
            delattr(self, name)
        return inputs.read(self, X, y, graph)

    def _prepare(
        self, given: inputs.Inputs, class_shares: Mapping[int, float] | None = None
    ) -> Learner:
        """All that needs no labels."""
        points, graph = given.points, given.graph
        k = NEIGHBOURS if self.n_neighbors is None else self.n_neighbors
        require_shape("n_neighbors", k)
        if graph is None:
            assert points is not None
            if np.array_equal(points[0], points[-1]) and not np.ptp(points, axis=0).any():
                warn("All rows of X are the same, so what is predicted for them is a guess.")
            graph = neighbour_graph(points, k)
        priors = {} if self.priors is None else self.priors
        if not isinstance(priors, Mapping):
            listed = [priors] if isinstance(priors, Kernel) else priors
            priors = {f"prior_{number}": prior for number, prior in enumerate(listed, 1)}
        blocks = given.preparation.blocks if given.preparation else ()
        settings = self.kernel, self.gamma, priors
        return make_learner(graph, points, *settings, blocks=blocks, class_shares=class_shares)

    def _keep(self, given: inputs.Inputs, learner: Learner, solution: Solution) -> None:
        self.columns_, self.nodes_ = given.columns, given.nodes
        self.graph_ = learner.graph
        self.kernel_ = solution.kernel
        self.gamma_ = solution.system.gamma
        self.recipe_ = solution.recipe
        self.scores_ = solution.scores
        self._learner, self._solution, self._points = learner, solution, given.points

    def _new_points(self, preparation: Preparation | None, X: Any) -> Array:
        if preparation is None:
            raise InputError("The model was fitted without attributes. Read transduction_ instead.")
        return inputs.new_points(self, preparation, X)
