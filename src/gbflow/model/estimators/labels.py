"""An estimator's `y` as a target: which entries are labels, and which mark a row without."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from gbflow.arrays import Array
from gbflow.data.readers.tables.classes import ONE_CLASS, hint_at_markers, require_one_class_a_row
from gbflow.errors import InputError
from gbflow.model.targets import Classes, Values


def as_vector(y: Any) -> Array:
    if y is None:
        raise InputError("This estimator requires y to be passed, but the target y is None.")
    if _has_several_a_row(y):
        raise InputError(f"y should be a 1d array, but holds lists or columns. {ONE_CLASS}")
    if isinstance(y, list | tuple) and any(isinstance(label, str) for label in y):
        y = np.array(y, dtype=object)  # NumPy would turn -1 and NaN into text
    elif isinstance(y, pd.Series) and not isinstance(y.dtype, np.dtype):
        y = y.astype(object).to_numpy()
    return np.asarray(column_or_1d(np.asarray(y), warn=True))


def _has_several_a_row(y: Any) -> bool:
    if len(getattr(y, "shape", ())) == 2:
        return bool(y.shape[1] > 1)
    if not isinstance(y, list | tuple) and str(getattr(y, "dtype", "")) != "object":
        return False
    lengths = [len(label) for label in y if isinstance(label, list | tuple | set | np.ndarray)]
    is_a_column = isinstance(y, list | tuple) and lengths == [1] * len(y)
    return bool(lengths) and not is_a_column


def encode(y: Any, unlabeled: Any) -> Classes:
    y = as_vector(y)
    known = ~pd.isna(y)
    if y.dtype.kind in "OU":
        known[known] = [not isinstance(label, str) or bool(label.strip()) for label in y[known]]
    # Beside blanks, -1 and +1 can only be the paper's two classes.
    if unlabeled == -1 and not known.all() and set(y[known].tolist()) == {-1, 1}:
        unlabeled = None
    if unlabeled is not None and y.dtype.kind in "OU" and not _all_numerals(y[known]):
        known[known] = y[known] != str(unlabeled)  # beside text classes, the marker became text
    if unlabeled is not None:
        known[known] = y[known].astype(object) != unlabeled
    values = y[known]
    if values.dtype == object and len(values):
        texts = sum(isinstance(value, str) for value in values)
        if 0 < texts < len(values):
            raise InputError("y mixes text and numbers. Make all classes one or the other.")
        values = values if texts else np.array(values.tolist())
    if values.dtype.kind == "f" and np.isinf(values).any():
        raise InputError("Input y contains infinity. Mark unlabelled rows with NaN or -1.")
    if len(values):
        check_classification_targets(values[:20] if values.dtype.kind != "f" else values)
    classes, codes = np.unique(values, return_inverse=True)
    if len(classes) and isinstance(classes[0], str) and unlabeled == -1:
        require_one_class_a_row("y", classes.tolist(), "If these are classes, rename them.")
        hint_at_markers(classes.tolist(), codes, "unlabeled={!r}")
    return Classes(len(y), np.flatnonzero(known), codes, classes, unlabeled)


def _all_numerals(texts: Array) -> bool:
    return not np.isnan(pd.to_numeric(pd.unique(texts), errors="coerce").astype(float)).any()


def require_two_classes(labels: Classes) -> None:
    if not len(labels.names):
        raise InputError("y has no labels. next_labels suggests which rows to label first.")
    if len(labels.names) == 1:
        hint = " If -1 is a class, pass unlabeled=None." if labels.marker == -1 else ""
        raise InputError(
            f"Only one class, {labels.names.tolist()[0]!r}, is labelled. "
            f"Label at least one row of another class.{hint}"
        )


def real_values(y: Any) -> Values:
    y = as_vector(y)
    try:
        values = np.where(pd.isna(y), np.nan, y).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"For regression y must hold numbers: {error}.") from None
    if np.isinf(values).any():
        raise InputError("Input y contains infinity. Mark unknown values with NaN.")
    if np.isnan(values).all():
        raise InputError("Input y contains NaN alone. Give at least one value.")
    nodes = np.flatnonzero(~np.isnan(values))
    return Values(len(values), nodes, values[nodes])
