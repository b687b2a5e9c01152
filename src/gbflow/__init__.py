"""Classify a table or a network from a handful of labels, with graph basis functions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gbflow import priors, theory
    from gbflow.errors import ConvergenceError, GBFlowError, GBFlowWarning, InputError
    from gbflow.method.graphs.graph import Graph
    from gbflow.method.kernels.base import Kernel
    from gbflow.method.kernels.diffusion import Diffusion
    from gbflow.method.kernels.features import Binary, FeatureGraph, Partition, Similarity
    from gbflow.method.kernels.normalized import Normalized
    from gbflow.method.kernels.spectral import Polynomial, SpectralFunction
    from gbflow.method.kernels.spline import Spline
    from gbflow.method.priors import spectral_cut
    from gbflow.model.estimators.classifier import GBFClassifier
    from gbflow.model.estimators.functions import assess, cross_validate, next_labels
    from gbflow.model.estimators.loading import load
    from gbflow.model.estimators.regressor import GBFRegressor
    from gbflow.model.recipe import Auto

__version__ = "0.1.0"

__all__ = [
    "Auto",
    "Binary",
    "ConvergenceError",
    "Diffusion",
    "FeatureGraph",
    "GBFClassifier",
    "GBFRegressor",
    "GBFlowError",
    "GBFlowWarning",
    "Graph",
    "InputError",
    "Kernel",
    "Normalized",
    "Partition",
    "Polynomial",
    "Similarity",
    "SpectralFunction",
    "Spline",
    "assess",
    "cross_validate",
    "load",
    "next_labels",
    "priors",
    "spectral_cut",
    "theory",
]

# Names load on first use, so that `gbflow --help` and small jobs start at once.
# The lightest modules come first.
_HOMES = (
    "errors",
    "method.graphs.graph",
    "method.kernels.base",
    "method.kernels.spectral",
    "method.kernels.diffusion",
    "method.kernels.spline",
    "method.kernels.normalized",
    "method.kernels.features",
    "method.priors",
    "model.recipe",
    "model.estimators.classifier",
    "model.estimators.regressor",
    "model.estimators.functions",
    "model.estimators.loading",
)


def __getattr__(name: str) -> Any:
    if name in ("priors", "theory"):
        return import_module(f"gbflow.{name}")
    if name in __all__:
        for home in _HOMES:
            module = import_module(f"gbflow.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'gbflow' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
