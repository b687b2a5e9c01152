"""Likeness in texts, vectors or cells, whose single axes mean nothing: exp(-α ‖x - x′‖²)."""

import numpy as np

from gbflow.arrays import Array
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Similarity
from gbflow.method.rls import log_evidence
from gbflow.model import tuning
from gbflow.model.geometry import Geometry, Given, some_labels


def kernel(geometry: Geometry, given: Given | None) -> Kernel:
    return Similarity(
        geometry.space if given is None else emphasized(geometry, given), tuning.LINEAR_DECAY
    )


def emphasized(geometry: Geometry, given: Given) -> Array:
    """The space, with one group of columns stretched if the labels clearly ask for it."""
    from scipy.spatial.distance import cdist

    space, members = (
        geometry.space,
        [geometry.groups == group for group in np.unique(geometry.groups)],
    )
    if len(members) < 2:
        return space
    variances = space.var(axis=0)
    factors = [np.ones(len(variances))] + [
        np.sqrt(1 - share + share * member / (variances[member].sum() or 1))
        for member in members
        for share in tuning.EMPHASES
    ]
    some, classes = some_labels(len(given.nodes)), given.classes.shape[1]
    labelled, targets = space[given.nodes[some]], given.classes[some] - 1 / classes

    noises = np.array(tuning.NOISES[geometry.setting])

    def evidence(factor: Array) -> float:
        gram = np.exp(
            -tuning.LINEAR_DECAY * cdist(labelled * factor, labelled * factor, "sqeuclidean")
        )
        return np.logaddexp.reduce(log_evidence(gram, targets, noises, classes - 1))

    odds = np.log([1] + [tuning.EMPHASIS_ODDS] * (len(factors) - 1))
    best = int(np.argmax(odds + [evidence(factor) for factor in factors]))
    return space * factors[best] if best else space
