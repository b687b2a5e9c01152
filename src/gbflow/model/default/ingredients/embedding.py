"""Likeness in texts, vectors or cells, whose single axes mean nothing: exp(-α ‖x - x′‖²)."""

from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Similarity
from gbflow.model.default.emphasis import DECAY, emphasized
from gbflow.model.default.scene import Given, Scene


def kernel(scene: Scene, given: Given | None) -> Kernel:
    return Similarity(scene.space if given is None else emphasized(scene, given), DECAY)
