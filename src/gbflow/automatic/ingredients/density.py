"""How crowded a row's surroundings are, which parts a tight class from a scattered one."""

import numpy as np

from gbflow.automatic.scene import Scene
from gbflow.kernels.base import Kernel
from gbflow.kernels.features import Similarity

DECAY = 0.5  # rows whose neighbours are e times as far away are still 60% alike


def kernel(scene: Scene) -> Kernel | None:
    radii = scene.graph.radii
    return None if radii is None else Similarity(np.log(radii), alpha=DECAY)
