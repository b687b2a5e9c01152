"""How like the labelled rows each row is."""

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.twins import distinct_rows
from gbflow.method.graphs.sampling import closest
from gbflow.model import tuning
from gbflow.model.geometry import Geometry, some_labels
from gbflow.model.recipe import Setting
from gbflow.model.solution import Solution


def familiarity(solution: Solution) -> Array:
    """From 0 to 1, by the distance to the nearest label, with each row's own noise averaged out.

    Without attributes, or under a kernel of the user's, it is whether any label reaches the row.
    """
    geometry = solution.geometry
    if geometry is None or not geometry.coordinates.size or len(solution.nodes) < 2:
        return solution.reached.astype(float)
    nodes = solution.nodes
    distances = np.sqrt(closest(geometry.denoised[nodes], geometry.denoised)[1], dtype=float)
    near = tuning.NEAR_WITH_CATEGORIES if geometry.setting is Setting.MIXED else tuning.NEAR
    # Copies would make the labels seem close to each other, and so every other row far.
    once = np.sort(np.unique(distinct_rows(geometry.coordinates[nodes]), return_index=True)[1])
    once = once if len(once) > 1 else np.arange(len(nodes))
    codes = solution.targets.argmax(axis=1)[once]
    distances /= _limit(geometry.denoised[nodes[once]], codes, distances, near)
    if geometry.setting.is_table:
        distances += _strayed(geometry, nodes)
    alike = 1 / (1 + np.minimum(distances, 1e3) ** tuning.STEEPNESS)
    alike[nodes] = 1
    return alike


def _limit(labelled: Array, codes: Array, distances: Array, near: float) -> float:
    from scipy.spatial.distance import cdist

    some = some_labels(len(codes))
    between = np.partition(cdist(labelled[some], labelled), 1, axis=1)[:, 1]
    lone = np.bincount(codes)[codes[some]] == 1
    between[lone] = np.minimum(
        between[lone], tuning.LONE_LABEL * np.quantile(distances, 1 - tuning.QUANTILE)
    )
    farther = tuning.FARTHER * (1 + tuning.FEW_LABELS / len(codes))
    return max(farther * float(np.quantile(between, tuning.QUANTILE)), near)


def _strayed(geometry: Geometry, nodes: Array) -> Array:
    """How far an outlier lies from its cluster and every label, in limits beyond the first."""
    noise = np.linalg.norm(geometry.space - geometry.denoised, axis=1)
    usual = tuning.OUTLYING * max(
        np.quantile(noise, tuning.ORDINARY), tuning.NEAR / tuning.OUTLYING
    )
    far = np.flatnonzero(noise > usual)
    if len(far):
        squares = closest(geometry.space[nodes], geometry.space[far])[1]
        noise[far] = np.minimum(noise[far], np.sqrt(squares))
    return np.maximum(noise / usual - 1, 0)
