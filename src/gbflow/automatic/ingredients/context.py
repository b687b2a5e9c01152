"""Likeness in the attributes, averaged over the network."""

from gbflow.automatic.scene import Scene
from gbflow.kernels.base import Kernel
from gbflow.kernels.features import Similarity

DECAY = 0.25  # contexts have unit length, so this is nearly a linear kernel


def kernel(scene: Scene) -> Kernel:
    return Similarity(scene.context, alpha=DECAY)
