"""A saved model as an estimator again."""

from os import PathLike
from pathlib import Path
from typing import TypeVar

import numpy as np

from gbflow.data.coordinates.preparation import Preparation
from gbflow.model.estimators.base import GraphEstimator
from gbflow.model.estimators.classifier import GBFClassifier
from gbflow.model.estimators.regressor import GBFRegressor
from gbflow.model.predictor.file import SavedModel, read_model
from gbflow.model.predictor.model import Predictor
from gbflow.model.targets import Classes

Estimator = TypeVar("Estimator", bound=GraphEstimator)


def load(path: str | PathLike[str]) -> GBFClassifier | GBFRegressor:
    """A model that `model.save`, `gbflow classify` or the workflow wrote.

    It predicts and scores as the saved one did. The graph and the kernel are not in the file.

    Parameters
    ----------
    path : str or Path
        The file, such as "results/model.h5". It is checked, and nothing in it is run.

    Examples
    --------
    >>> import tempfile
    >>> from gbflow import GBFClassifier, load
    >>> model = GBFClassifier().fit([[0.0], [0.1], [5.0], [5.1]], ["low", None, None, "high"])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     model.save(f"{folder}/model.h5")
    ...     load(f"{folder}/model.h5").predict([[0.05]]).tolist()
    ['low']
    """
    saved = read_model(Path(path))
    if not saved.regressor:
        return _restored(_classifier(saved, saved.predictor), saved, saved.predictor.preparation)
    model = GBFRegressor()
    if saved.regressor.whole:
        model.transduction_ = saved.regressor.values[:, 0]
    return _restored(model, saved, saved.regressor.preparation)


def _classifier(saved: SavedModel, predictor: Predictor) -> GBFClassifier:
    model = GBFClassifier(unlabeled=saved.unlabeled)
    model.classes_, model._marker = predictor.classes, saved.unlabeled
    if predictor.whole:
        codes = predictor.fitted.labels
        labels = Classes(len(codes), codes[:0], codes[:0], predictor.classes, saved.unlabeled)
        model.transduction_ = codes.astype(int) if saved.several else labels.decode(codes)
        model.reached_ = predictor.fitted.reached
        model.label_distributions_ = predictor.probabilities
    return model


def _restored(model: Estimator, saved: SavedModel, preparation: Preparation | None) -> Estimator:
    model._result = saved
    model.recipe_, model.columns_ = saved.recipe, preparation.notes if preparation else {}
    if preparation is None or preparation.schema.representation:
        return model
    schema = preparation.schema
    names = [name for name in schema.names if name != schema.label]
    model.n_features_in_ = schema.fields[0].width if schema.is_matrix else len(names)
    if schema.named:
        model.feature_names_in_ = np.array(names, dtype=object)
    return model
