"""Likeness in texts, vectors or cells, whose single axes mean nothing: exp(-α ‖x - x′‖²)."""

import numpy as np

from gbflow.arrays import Array
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Similarity
from gbflow.method.rls import log_evidence
from gbflow.model.geometry import Geometry, Given, some_labels

SHARES = (0.5, 0.9)  # of the spread, that may be handed to one group
ODDS = 0.1  # for each such change; at higher odds a random column wins by chance
DECAY = 0.25  # at unit spread, nearly a linear kernel
NOISES = np.array([0.1, 0.3, 0.6])


def kernel(geometry: Geometry, given: Given | None) -> Kernel:
    return Similarity(geometry.space if given is None else emphasized(geometry, given), DECAY)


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
        for share in SHARES
    ]
    some, classes = some_labels(len(given.nodes)), given.classes.shape[1]
    labelled, targets = space[given.nodes[some]], given.classes[some] - 1 / classes

    def evidence(factor: Array) -> float:
        gram = np.exp(-DECAY * cdist(labelled * factor, labelled * factor, "sqeuclidean"))
        return np.logaddexp.reduce(log_evidence(gram, targets, NOISES, classes - 1))

    odds = np.log([1] + [ODDS] * (len(factors) - 1))
    best = int(np.argmax(odds + [evidence(factor) for factor in factors]))
    return space * factors[best] if best else space
