"""model.h5: arrays and plain values, with nothing in it that runs."""

from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.label_sets import Form
from gbflow.data.store import hdf5
from gbflow.data.store.records import from_tree, to_tree
from gbflow.errors import InputError
from gbflow.method.graphs.interpolation import Interpolation
from gbflow.model.predictor.links import FOLLOWING
from gbflow.model.predictor.model import Predictor
from gbflow.model.predictor.sets import SetPredictor
from gbflow.model.predictor.values import ValuePredictor
from gbflow.model.recipe import Auto
from gbflow.model.trust.assessment import Assessment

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
    several: SetPredictor | None = None  # in place of the first two
    form: Form | None = None  # in which its labels were written

    @classmethod
    def of(
        cls,
        predictor: Predictor | ValuePredictor,
        assessment: Assessment | None,
        recipe: Auto | None,
    ) -> Self:
        if isinstance(predictor, SetPredictor):
            return cls(assessment=assessment, recipe=recipe, several=predictor)
        if isinstance(predictor, Predictor):
            return cls(predictor, None, assessment, recipe)
        return cls(None, predictor, assessment, recipe)

    @property
    def predictor(self) -> Any:
        return self.classifier or self.several or self.regressor

    def to_bytes(self) -> memoryview:
        return hdf5.to_bytes(KIND, "", to_tree(self), {"gbflow": version("gbflow")})


def read_model(path: Path) -> SavedModel:
    if not path.is_file():
        inside = f" Did you mean {path / 'model.h5'}?" if (path / "model.h5").is_file() else ""
        raise InputError(f"{path}: there is no such file.{inside or ' Check the path.'}")
    tree = hdf5.load(path, KIND, remedy=REMEDY)
    try:
        saved: SavedModel = from_tree(SavedModel, tree)
        if saved.predictor is None:
            raise InputError(f"{path} holds no model. Label two classes, and fit without --find.")
        _check(saved)
    except InputError:
        raise
    except (AssertionError, AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise InputError(f"{path} is damaged: its parts do not fit together. {REMEDY}") from None
    return saved


def _check(saved: SavedModel) -> None:
    """Checksums catch a bad copy. This catches an edited file, before it can mislabel a row."""
    if saved.classifier:
        _check_classifier(saved.classifier)
    elif saved.several:
        _check_several(saved.several)
    elif model := saved.regressor:
        _require(model.values, len(model.values), 1)
        _check_interpolation(model.interpolation, model.preparation, *model.values.shape)


def _check_classifier(model: Predictor) -> None:
    rows, classes = len(model.probabilities), len(set(model.classes))
    _require(model.familiarity, rows)
    for chances in (
        model.probabilities,
        model.probabilities if model.smooth is None else model.smooth,
    ):
        _require(chances, rows, classes)
        if not np.allclose(np.abs(chances).sum(axis=1), 1):
            raise ValueError
    interpolation = model.extension.interpolation if model.extension else None
    width = _check_interpolation(interpolation, model.preparation, rows, classes)
    if model.extension:
        assert model.baseline
        _require(model.extension.leaning, classes)
        _require(model.baseline.mean, width)
        _require(model.baseline.fitted.powers, 3, width)
    _check_donors(model, width)
    if model.links:
        _require(model.links.points, rows, width)
        _require(model.links.opinion_weights, len(FOLLOWING))
        _require(model.links.slopes, classes + 1 + width, classes)
        _require(model.links.intercept, classes)
        if len(model.node_ids()) != rows:
            raise ValueError


def _check_several(model: SetPredictor) -> None:
    rows, classes = len(model.marks), len(set(model.classes))
    for array in (model.marks, model.probabilities, model.smooth):
        _require(np.asarray(array), rows, classes)
    _require(model.familiarity, rows)
    _require(model.decision.cuts + model.decision.shift, classes)
    interpolation = model.extension.interpolation if model.extension else None
    if width := _check_interpolation(interpolation, model.preparation, rows, classes):
        assert model.baseline
        _require(np.asarray(model.slopes), width, classes)
        _require(np.asarray(model.remainder), rows, classes)
        _require(model.baseline.fitted.powers + model.baseline.mean, 3, width)
    _check_donors(model, width)
    if model.links:
        _require(np.asarray(model.trust_in_links), 2)
        assert len(model.node_ids()) == rows


def _check_donors(model: Predictor, width: int) -> None:
    if donors := model.donors:
        _require(donors.points, len(donors.points) or 1, width)
        _require(donors.probabilities, len(donors.points), len(model.classes))
        if donors.fitted_lost is not None:
            _require(donors.fitted_lost, len(model.probabilities))
        _require(donors.worth * donors.is_gap * donors.is_level, len(donors.edges) - 1)
        assert model.preparation and np.array_equal(donors.edges, model.preparation.edges)


def _check_interpolation(
    part: Interpolation | None, preparation: Preparation | None, rows: int, outputs: int
) -> int:
    """Returns the number of coordinates."""
    if part is None and preparation is None:
        return 0
    assert part
    width = preparation.blocks[-1].stop if preparation else len(part.centre)
    trends, distinct = min(width, outputs), len(part.index.points)
    _require(part.centre / part.unit, width)
    _require(part.trend, width, trends)
    _require(part.place, rows)
    _require(part.gaps, distinct)
    _require(part.spacing, distinct)
    _require(part.index.points, distinct, width + trends)
    _require(part.index.centres, len(part.index.centres) or 1, width + trends)
    if not np.array_equal(np.unique(part.place), np.arange(distinct)):
        raise ValueError
    return width


def _require(array: Array, *shape: int) -> None:
    if array.shape != shape or not np.isfinite(array).all():
        raise ValueError
