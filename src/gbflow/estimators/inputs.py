"""An estimator's X, y and graph: joined to each other, and turned into coordinates."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils.validation import validate_data

from gbflow.arrays import Array
from gbflow.coordinates.preparer import Preparer, as_frame, frame_columns, holds_text
from gbflow.coordinates.scaling import Scaler
from gbflow.errors import InputError
from gbflow.estimators import targets
from gbflow.graphs.graph import Graph, as_graph


@dataclass(frozen=True, eq=False)
class Inputs:
    """Row i of each is the same node."""

    y: Array | None
    points: Array | None
    graph: Graph | None  # None if none was given
    preparation: Any
    columns: dict[str, str]  # what became of each column of X
    nodes: list[Any] | None = None  # the graph's own names for the rows


def read(estimator: Any, X: Any, y: Any, graph: Any) -> Inputs:
    """Any of the three may be None. Sets the estimator's `n_features_in_` and feature names."""
    preparation, points = (None, None) if X is None else _coordinates(estimator, None, X)
    y = None if y is None else targets.as_vector(y)
    graph = None if graph is None else as_graph(graph)
    sizes = {
        "y": None if y is None else len(y),
        "X": None if points is None else len(points),
        "the graph": graph and graph.n_nodes,
    }
    sizes = {name: n for name, n in sizes.items() if n}
    if len(set(sizes.values())) > 1:
        found = ", ".join(f"{name} has {n:,}" for name, n in sizes.items())
        raise InputError(f"Inconsistent numbers of samples: {found}. Give each one row a node.")
    if graph is None and points is None:
        raise InputError("There is nothing to learn from. Pass a graph, or X that varies.")
    return Inputs(y, points, graph, preparation, getattr(preparation, "notes", {}))


def new_points(estimator: Any, preparation: Any, X: Any) -> Array:
    """The coordinates of new rows, whose columns mean what they did at the fit."""
    points = _coordinates(estimator, preparation, X)[1]
    assert points is not None
    return points


def _coordinates(estimator: Any, preparation: Any, X: Any) -> tuple[Any, Array | None]:
    fit = preparation is None
    is_frame = hasattr(X, "iloc") and X.ndim == 2 and not hasattr(X, "sparse")
    if isinstance(preparation, Preparer) or (fit and (is_frame or holds_text(X))):
        validate_data(estimator, X, reset=fit, skip_check_array=True)
        columns = frame_columns(X if is_frame else as_frame(X))
        preparation = preparation or Preparer(columns)
        named = dict(zip(preparation.notes, columns.values(), strict=True))
        return preparation, preparation.transform(named)
    X = validate_data(
        estimator,
        X,
        reset=fit,
        accept_sparse="csr",
        dtype=[np.float64, np.float32, np.uint8],
        ensure_all_finite="allow-nan",
        ensure_min_samples=2 if fit else 1,
    )
    if sparse.issparse(X):
        X = sparse.csr_array(X, dtype=float, copy=True)
        X.data[np.isnan(X.data)] = 0  # in a sparse matrix, a gap is a zero
    preparation = preparation or Scaler(X)
    return preparation, preparation.transform(X)
