"""How like the labelled rows each row is."""

import numpy as np

from gbflow.arrays import Array
from gbflow.model.geometry import Geometry, closest, some_labels
from gbflow.model.recipe import Setting
from gbflow.model.solution import Solution

# Labels drawn at random are as far from each other as a typical row is from them. A row is
# unfamiliar when it is this many times farther than this quantile of the labels.
FARTHER, QUANTILE = 1.5, 0.75
FEW_LABELS = 4  # so few know their own distances so badly that the limit is doubled
NEAR = 0.25  # of the data's spread: so close is familiar, however many labels there are
NEAR_WITH_CATEGORIES = 1.2  # a new combination of known categories is nothing strange
LONE_LABEL = 10  # a class's only label is far from the others; this many short distances at most
STEEPNESS = 8  # familiarity is 0.9 at three quarters of the limit, and a half at the limit
OUTLYING, ORDINARY = 2, 0.95  # an outlier has twice the noise that 95% of the rows stay within


def familiarity(solution: Solution) -> Array:
    """From 0 to 1, by the distance to the nearest label, with each row's own noise averaged out.

    Without attributes, or under a kernel of the user's, it is whether any label reaches the row.
    """
    geometry = solution.geometry
    if geometry is None or not geometry.coordinates.size or len(solution.nodes) < 2:
        return solution.reached.astype(float)
    nodes = solution.nodes
    distances = closest(geometry.denoised[nodes], geometry.denoised)[0]
    near = NEAR_WITH_CATEGORIES if geometry.setting is Setting.MIXED else NEAR
    distances /= _limit(geometry.denoised[nodes], solution.targets.argmax(axis=1), distances, near)
    if geometry.setting.is_table:
        distances += _strayed(geometry, nodes)
    alike = 1 / (1 + np.minimum(distances, 1e3) ** STEEPNESS)
    alike[nodes] = 1
    return alike


def _limit(labelled: Array, codes: Array, distances: Array, near: float) -> float:
    from scipy.spatial.distance import cdist

    some = some_labels(len(codes))
    between = np.partition(cdist(labelled[some], labelled), 1, axis=1)[:, 1]
    lone = np.bincount(codes)[codes[some]] == 1
    between[lone] = np.minimum(between[lone], LONE_LABEL * np.quantile(distances, 1 - QUANTILE))
    farther = FARTHER * (1 + FEW_LABELS / len(codes))
    return max(farther * float(np.quantile(between, QUANTILE)), near)


def _strayed(geometry: Geometry, nodes: Array) -> Array:
    """How far an outlier lies from its cluster and every label, in limits beyond the first."""
    noise = np.linalg.norm(geometry.space - geometry.denoised, axis=1)
    usual = OUTLYING * max(np.quantile(noise, ORDINARY), NEAR / OUTLYING)
    far = np.flatnonzero(noise > usual)
    if len(far):
        noise[far] = np.minimum(noise[far], closest(geometry.space[nodes], geometry.space[far])[0])
    return np.maximum(noise / usual - 1, 0)
