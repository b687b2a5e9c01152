"""What the scikit-learn estimators share."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from math import prod
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted

from gbflow.data.coordinates.preparation import Encoded, Preparation
from gbflow.data.store import atomic
from gbflow.errors import InputError, warn
from gbflow.method.graphs.deferred import neighbour_graph
from gbflow.method.graphs.points import require_shape
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.stored import Cached
from gbflow.model.estimators import inputs
from gbflow.model.estimators.parameters import nested_parameters, with_parameters
from gbflow.model.fit import Fit, fit
from gbflow.model.learners import Model
from gbflow.model.predictor.file import SavedModel
from gbflow.model.recipe import Auto
from gbflow.model.targets import Target
from gbflow.model.tuning import NEIGHBOURS

Priors = Mapping[str, Kernel] | Sequence[Kernel] | None
Names = Sequence[str | int] | str | None


@dataclass(eq=False, repr=False)
class GraphEstimator(BaseEstimator):
    """What the classifier and the regressor share: preparing X and the graph, and saving."""

    kernel: Kernel | Auto | None = None
    gamma: float | None = None
    _: KW_ONLY
    n_neighbors: int | None = NEIGHBOURS
    priors: Priors = None
    ignore: Names = None
    numeric: Names = None
    categorical: Names = None
    text: Names = None
    metric: str | None = None
    encoder: str | PathLike[str] | None = None
    keep_passages: bool = False
    representation: str | None = None
    repeated_edges: str | None = None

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
        return self._result.saved() if isinstance(self._result, Fit) else self._result

    def _read(self, X: Any, y: Any, graph: Any) -> inputs.Inputs:
        """Forget the last fit, so that none of it outlives the next, and read the new data."""
        for name in [name for name in vars(self) if name.endswith("_")]:
            delattr(self, name)
        return inputs.read(self, X, y, graph)

    def _model(self, given: inputs.Inputs) -> Model:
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
        kernel = self.kernel
        if isinstance(kernel, Kernel):
            kernel = Cached(prod(priors.values(), start=kernel))
        return Model(
            graph,
            points,
            kernel,
            self.gamma,
            priors,
            class_shares=getattr(self, "class_shares", None),
            preparation=given.preparation,
            twins=given.twins,
            missing=given.missing,
            ids=None if given.graph is None else given.nodes or range(graph.n_nodes),
        )

    def _fit_to(self, given: inputs.Inputs, target: Target) -> Fit[Any]:
        model = self._model(given)
        # The paper's method may overrule a given label; the default model never does.
        fitted = fit(model, target, keep_given=model.is_default)
        self._result: Fit[Any] | SavedModel = fitted  # the latter after `load`
        solution = fitted.solution
        assert solution
        self.columns_, self.nodes_, self.graph_ = given.columns, given.nodes, model.graph
        self.kernel_, self.gamma_ = solution.kernel, solution.system.gamma
        self.recipe_, self.scores_ = solution.recipe, solution.scores
        self.transduction_, self.reached_ = target.decode(fitted.labels), fitted.decided
        return fitted

    def _score(self, X: Any, target: Target, sample_weight: Any) -> float:
        predicted = self.predict(X)[target.nodes]
        if not len(target.nodes):
            raise InputError("None of these rows has a label to score. Use gbflow.cross_validate.")
        weights = None if sample_weight is None else np.asarray(sample_weight)[target.nodes]
        return target.score(predicted, weights)

    def _new_rows(self, preparation: Preparation | None, X: Any) -> Encoded:
        if preparation is None:
            raise InputError("The model was fitted without attributes. Read transduction_ instead.")
        return inputs.new_rows(self, preparation, X)
