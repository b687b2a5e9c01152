"""Letting the labels say which of several kinds of column matters most."""

import numpy as np

from gbflow.arrays import Array
from gbflow.method.rls import log_evidence
from gbflow.model.default.measures import some_labels
from gbflow.model.default.scene import Given, Scene

SHARES = (0.5, 0.9)  # of the spread, that may be handed to one group
ODDS = 0.1  # for each such change; at higher odds a random column wins by chance
DECAY = 0.25  # at unit spread, nearly a linear kernel
NOISES = np.array([0.1, 0.3, 0.6])


def emphasized(scene: Scene, given: Given) -> Array:
    """The scene's space, with one group of columns stretched if the labels clearly ask for it."""
    from scipy.spatial.distance import cdist

    space, members = scene.space, [scene.groups == group for group in np.unique(scene.groups)]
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
