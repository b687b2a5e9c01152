"""Likeness in the attributes, averaged over the network."""

from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Similarity
from gbflow.model.default.scene import Scene

DECAY = 0.25  # contexts have unit length, so this is nearly a linear kernel


def kernel(scene: Scene) -> Kernel:
    return Similarity(scene.context, alpha=DECAY)
