"""Likeness in texts, vectors or cells, whose single axes mean nothing: exp(-α ‖x - x′‖²)."""

from gbflow.automatic.emphasis import DECAY, emphasized
from gbflow.automatic.scene import Given, Scene
from gbflow.kernels.base import Kernel
from gbflow.kernels.features import Similarity


def kernel(scene: Scene, given: Given | None) -> Kernel:
    return Similarity(scene.space if given is None else emphasized(scene, given), DECAY)
