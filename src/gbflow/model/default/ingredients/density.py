"""How crowded a row's surroundings are, which parts a tight class from a scattered one."""

import numpy as np

from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Similarity
from gbflow.model import tuning
from gbflow.model.geometry import Geometry


def kernel(geometry: Geometry) -> Kernel | None:
    radii = geometry.graph.radii
    return None if radii is None else Similarity(np.log(radii), alpha=tuning.DENSITY_DECAY)
