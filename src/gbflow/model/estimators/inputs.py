"""An estimator's X, y and graph: joined to each other, and turned into coordinates."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse
from sklearn.base import is_classifier
from sklearn.utils.validation import validate_data

from gbflow.arrays import Array
from gbflow.data.columns.frames import cells_of, is_table, matrix_table, table_of
from gbflow.data.columns.strings import as_text
from gbflow.data.columns.table import Table
from gbflow.data.coordinates.preparation import Encoded, Preparation
from gbflow.data.readers.cells.cell_table import cell_table, new_cells
from gbflow.data.readers.cells.h5ad import is_anndata
from gbflow.data.readers.tables.odd_rows import described, find_odd_rows
from gbflow.data.readers.tables.selection import OVERRIDES, select
from gbflow.errors import InputError, warn
from gbflow.method.graphs.graph import Graph
from gbflow.model.estimators.joining import join
from gbflow.model.estimators.labels import as_marks, as_vector

COLUMN_OPTIONS = ("ignore", *OVERRIDES)


@dataclass(frozen=True, eq=False)
class Inputs:
    """Row i of each is the same node."""

    y: Any  # a vector, a frame of marks, or None
    points: Array | None
    graph: Graph | None  # None if none was given
    preparation: Preparation | None
    columns: dict[str, str]  # what became of each column of X
    nodes: list[Any] | None = None  # the graph's own names for the rows
    twins: Array | None = None
    table: Table | None = None
    missing: Array | None = None


def read(estimator: Any, X: Any, y: Any, graph: Any) -> Inputs:
    """Any of the three may be None. Sets the estimator's `n_features_in_` and feature names."""
    if is_anndata(X) and isinstance(y, str):
        y = X.obs.iloc[:, table_of(X.obs).find(y, "label")]
    if (marks := as_marks(y) if is_classifier(estimator) else None) is not None:
        numbers = np.arange(len(marks))  # they are put in the rows' order in the marks' place
        y = pd.Series(numbers, marks.index) if isinstance(y, pd.DataFrame) else numbers
    y, graph, nodes = join(X, y, graph, estimator.repeated_edges)
    table = None if X is None else _table(estimator, X)
    if table is not None and isinstance(y, pd.Series):
        _warn_of_label_column(table, y, _options(estimator, table, X)["ignore"])
    y = None if y is None else as_vector(y)
    if marks is not None:
        y = marks.reset_index(drop=True).reindex(np.where(pd.isna(y), -1, y), fill_value=-1)
        if table is not None and table.named:
            ignored = [*_options(estimator, table, X)["ignore"], *table.withheld]
            if own := [name for name in marks if name in table.names and name not in ignored]:
                warn(f"X holds columns of y. Pass ignore={own!r}.")
    counts = {
        "y": 0 if y is None else len(y),
        "X": len(table or ()),
        "the graph": graph and graph.n_nodes,
    }
    sizes = {name: count for name, count in counts.items() if count}
    if len(set(sizes.values())) > 1:
        found = ", ".join(f"{name} has {count:,}" for name, count in sizes.items())
        raise InputError(f"Inconsistent numbers of samples: {found}. Give each one row a node.")
    preparation, points, twins, missing = None, None, None, None
    columns: dict[str, str] = {}
    if table is not None:
        options = _options(estimator, table, X)
        selection, estimator._encoder_of_fit = select(table, options), estimator.encoder
        preparation, points, columns = selection.prepare(options)
        twins = None if graph else selection.twins(preparation, points)
        missing = selection.missing(preparation, points)
    if graph is None and points is None:
        raise InputError("There is nothing to learn from. Pass a graph, or X that varies.")
    return Inputs(y, points, graph, preparation, columns, nodes, twins, table, missing)


def new_rows(estimator: Any, preparation: Preparation, X: Any) -> Encoded:
    """The coordinates of new rows, whose columns mean what they did at the fit."""
    schema = preparation.schema
    if is_anndata(X):
        return preparation.encode(next(new_cells(X, preparation, whole=True)))
    if schema.representation:
        raise InputError("The model was fitted on an AnnData. Pass the new cells as one too.")
    if not is_table(X):
        X = _numbers(estimator, X, fit=False)
    has_moved = estimator.encoder != getattr(estimator, "_encoder_of_fit", None)
    return preparation.encode(X, {"encoder": estimator.encoder} if has_moved else None)


def _table(estimator: Any, X: Any) -> Table:
    if is_anndata(X):
        return cell_table(X, {"representation": estimator.representation})
    if estimator.representation is not None:
        raise InputError("representation is for an AnnData, and X is none. Leave it out.")
    if not is_table(X):
        matrix = _numbers(estimator, X, fit=True)
        by_column = any(getattr(estimator, option) is not None for option in COLUMN_OPTIONS)
        return table_of(matrix) if by_column else matrix_table(matrix)
    table = table_of(X)
    if len(table) < 2 or not table.names:
        raise InputError(f"X has {len(table)} sample(s) and {len(table.names)} columns. Give more.")
    # scikit-learn's own bookkeeping refuses repeated names, and knows no list of texts.
    estimator.n_features_in_ = X.shape[1] if len(getattr(X, "shape", ())) == 2 else len(table.names)
    vars(estimator).pop("feature_names_in_", None)
    if table.named and len(table.names) == estimator.n_features_in_:
        estimator.feature_names_in_ = np.array(table.names, dtype=object)
    if odd := [found for found in find_odd_rows(table, {}) if found.certain]:
        warn(f"X: {described(table, odd)}. If it is not data, drop it from X and y.")
    return table


def _warn_of_label_column(table: Table, y: Any, ignored: list[str]) -> None:
    if y.name in table.names and y.name not in (*ignored, *table.withheld):
        given = as_text(cells_of(y))
        if table.strings(table.names.index(y.name)).equals(given):
            warn(f"X holds y itself, as the column {y.name!r}. Pass ignore=[{y.name!r}].")


def _numbers(estimator: Any, X: Any, fit: bool) -> Any:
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
    return X


def _options(estimator: Any, table: Table, X: Any) -> dict[str, Any]:
    """The estimator's parameters as the command's options, with each column by its name."""
    options: dict[str, Any] = {
        key: getattr(estimator, key) for key in ("metric", "encoder", "keep_passages")
    }
    for option in COLUMN_OPTIONS:
        given = getattr(estimator, option)
        wanted = [] if given is None else [given] if isinstance(given, str | Integral) else given
        options[option] = [_name(table, column, option) for column in wanted]
    is_text = isinstance(table.cells[0], pa.StringArray)
    is_list = is_text and not table.named and len(table.names) == 1 and np.ndim(X[:1]) == 1
    if is_list and not any(map(options.get, COLUMN_OPTIONS)):
        options["text"] = table.names
    return options


def _name(table: Table, column: Any, option: str) -> str:
    if not isinstance(column, Integral) or str(column) in table.names:
        return str(column)
    if not -len(table.names) <= int(column) < len(table.names):
        raise InputError(f"{option} names column {column}, but X has only {len(table.names):,}.")
    return table.names[int(column)]
