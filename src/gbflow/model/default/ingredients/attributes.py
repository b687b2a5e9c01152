"""Likeness in all attributes: exp(-α ‖x - x′‖₁)."""

import numpy as np

from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Similarity
from gbflow.model import tuning
from gbflow.model.geometry import Geometry
from gbflow.model.recipe import Setting

PAIRS = 2_000  # enough to know the typical distance to a percent or two


def kernel(geometry: Geometry) -> Kernel:
    if geometry.setting is Setting.NETWORK:
        return Similarity(geometry.context, tuning.LINEAR_DECAY)
    points = geometry.varying
    first, second = np.random.default_rng(0).integers(len(points), size=(2, PAIRS))
    typical = np.abs(points[first] - points[second]).sum(axis=1, dtype=float).mean()
    return Similarity(points, float(f"{tuning.ATTRIBUTE_DECAY / (typical or 1):.3g}"), "cityblock")
