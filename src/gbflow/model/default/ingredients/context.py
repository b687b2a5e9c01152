"""Likeness in the attributes, averaged over the network."""

from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Similarity
from gbflow.model.geometry import Geometry

DECAY = 0.25  # contexts have unit length, so this is nearly a linear kernel


def kernel(geometry: Geometry) -> Kernel:
    return Similarity(geometry.context, alpha=DECAY)
