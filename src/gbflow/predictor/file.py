"""model.h5: arrays and plain values, with nothing in it that runs."""

from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from gbflow.advice.assessment import Assessment
from gbflow.advice.labelling import Labelling
from gbflow.arrays import Array
from gbflow.errors import InputError
from gbflow.predictor.links import OPINIONS
from gbflow.predictor.model import Predictor
from gbflow.predictor.values import ValuePredictor
from gbflow.recipe import Auto
from gbflow.store import hdf5
from gbflow.store.records import from_tree, to_tree

KIND = "model"
REMEDY = "Name a model.h5 from gbflow classify or model.save, or copy it again."


@dataclass(frozen=True, eq=False)
class SavedModel:
    """The names of these fields, and of those inside them, are the file's format."""

    classifier: Predictor | None = None  # this or the next
    regressor: ValuePredictor | None = None
    assessment: Assessment | None = None
    recipe: Auto | None = None
    unlabeled: Any = -1  # the estimator's marker

    def to_bytes(self) -> memoryview:
        return hdf5.to_bytes(KIND, "", to_tree(self), {"gbflow": version("gbflow")})


def model_bytes(predictor: Predictor, labelling: Labelling) -> memoryview:
    """The content of model.h5."""
    return SavedModel(predictor, None, labelling.assessment, labelling.solution.recipe).to_bytes()


def read_model(path: Path) -> SavedModel:
    if not path.is_file():
        inside = f" Did you mean {path / 'model.h5'}?" if (path / "model.h5").is_file() else ""
        raise InputError(f"{path}: there is no such file.{inside or ' Check the path.'}")
    tree = hdf5.load(path, KIND, remedy=REMEDY)
    try:
        saved: SavedModel = from_tree(SavedModel, tree)
        if saved.classifier is None and saved.regressor is None:
            raise InputError(f"{path} holds no model yet. Label two classes, and fit again.")
        _check(saved)
    except InputError:
        raise
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise InputError(f"{path} is damaged: its parts do not fit together. {REMEDY}") from None
    return saved


def _check(saved: SavedModel) -> None:
    """Checksums catch a bad copy. This catches an edited file, before it can mislabel a row."""
    (model,) = (part for part in (saved.classifier, saved.regressor) if part)
    rows, outputs = (model.probabilities if isinstance(model, Predictor) else model.values).shape
    width = 0 if model.interpolation is None else len(model.interpolation.centre)
    if width and model.preparation and model.preparation.blocks[-1].stop != width:
        raise ValueError
    if isinstance(model, ValuePredictor):
        _require(model.values, rows, 1)
    else:
        _require(model.probabilities, rows, len(set(model.classes)))
        _require(model.familiarity, rows)
        if not np.allclose(np.abs(model.probabilities).sum(axis=1), 1):
            raise ValueError
        if model.baseline:
            _require(model.baseline.mean, width)
            _require(model.baseline.fitted.powers, 3, width)
        if model.links:
            _require(model.links.points, rows, width)
            _require(model.links.opinion_weights, OPINIONS)
            _require(model.links.slopes, outputs + 2 * width, outputs)
            _require(model.links.intercept, outputs)
            if model.links.ids is not None and len(model.links.ids) != rows:
                raise ValueError
    if part := model.interpolation:
        index, trends = part.index, min(width, outputs)
        _require(part.centre / part.unit, width)
        _require(part.trend, width, trends)
        _require(part.place, rows)
        _require(part.gaps, len(part.gaps) or 1)
        _require(index.points, np.count_nonzero(np.bincount(part.place)), width + trends)
        _require(index.centres, len(index.centres) or 1, width + trends)
        if part.place.max() >= len(index.points):
            raise ValueError


def _require(array: Array, *shape: Any) -> None:
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError
