"""An estimator's `y` as a target: which entries are labels, and which mark a row without."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from gbflow.arrays import Array
from gbflow.data.readers.tables.classes import (
    LISTS,
    hint_at_markers,
    listed,
    plain_label,
    require_one_class_a_row,
)
from gbflow.errors import InputError
from gbflow.model.class_sets import ClassSets
from gbflow.model.targets import Classes, Labels, Values


def as_vector(y: Any) -> Array:
    if y is None:
        raise InputError("This estimator requires y to be passed, but the target y is None.")
    y = _out_of_lists(y)
    if isinstance(y, list | tuple) and any(isinstance(label, str) for label in y):
        y = np.array(y, dtype=object)  # NumPy would turn -1 and NaN into text
    elif isinstance(y, pd.Series) and not isinstance(y.dtype, np.dtype):
        y = y.astype(object).to_numpy()
    return np.asarray(column_or_1d(np.asarray(y), warn=True))


def as_marks(y: Any) -> pd.DataFrame | None:
    """A matrix of 0 and 1, with -1 for unknown. None if y has one label a row."""
    if isinstance(y, list | tuple) and all(isinstance(row, LISTS) for row in y):
        is_square = len({len(row) for row in y}) == 1
        y = np.array(y) if is_square and np.array(y).dtype.kind in "biuf" else None
    if len(getattr(y, "shape", ())) != 2 or y.shape[1] < 2:
        return None
    frame = pd.DataFrame(y.toarray() if sparse.issparse(y) else y)
    marks = frame.apply(pd.to_numeric, errors="coerce").astype(float)
    if len(odd := np.argwhere(frame.notna().to_numpy() & ~marks.isin([0, 1, -1]).to_numpy())):
        row, column = odd[0]
        raise InputError(
            f"y should be a 1d array, or a matrix of 0 and 1 with -1 where unknown. Its row {row}, "
            f"column {frame.columns[column]!r} holds {frame.iat[row, column]!r}."
        )
    if not frame.columns.is_unique:
        raise InputError("Two columns of y have the same name. Give each class one column.")
    return marks.fillna(-1).astype(np.int8)


def _out_of_lists(y: Any) -> Any:
    """With a list of one as its label, and an empty list as None."""
    several = InputError(
        "y should be a 1d array, but holds lists or columns. For several classes a row, give the "
        "classifier a matrix of 0 and 1, such as MultiLabelBinarizer makes."
    )
    if len(getattr(y, "shape", ())) == 2:
        if y.shape[1] > 1:
            raise several
        return y
    cells = y if isinstance(y, list | tuple) else np.atleast_1d(np.asarray(y))
    if getattr(cells, "dtype", object) != np.dtype(object):
        return y
    if not any(isinstance(cell, LISTS) for cell in cells):
        return y
    rows = [listed(cell) or [None] if isinstance(cell, LISTS) else [cell] for cell in cells]
    if any(len(row) > 1 for row in rows):
        raise several
    return [row[0] for row in rows]


def encode(y: Any, unlabeled: Any) -> Classes | ClassSets:
    if (marks := as_marks(y)) is not None:
        return ClassSets.of_marks(marks.to_numpy(), marks.columns.to_numpy())
    y = as_vector(y)
    if y.dtype.kind in "OU":
        plain = {text: plain_label(text) for text in set(y.tolist()) if isinstance(text, str)}
        if any(text != label for text, label in plain.items()):
            y = np.array([plain.get(cell, cell) for cell in y.tolist()], dtype=object)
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
    if len(classes) and isinstance(classes[0], str):
        require_one_class_a_row("y", classes.tolist(), "If these are classes, rename them.")
        if unlabeled == -1:
            hint_at_markers(classes.tolist(), codes, "unlabeled={!r}")
    return Classes(len(y), np.flatnonzero(known), codes, classes, unlabeled)


def _all_numerals(texts: Array) -> bool:
    return not np.isnan(pd.to_numeric(pd.unique(texts), errors="coerce").astype(float)).any()


def require_two_classes(labels: Labels) -> None:
    if not len(labels.nodes):
        raise InputError("y has no labels. next_labels suggests which rows to label first.")
    if isinstance(labels, ClassSets) and not labels.is_learnable:
        raise InputError("All the labelled rows have the same classes. Label one that differs.")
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
