"""Labelling the new nodes of a network from their neighbours and their own attributes."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.special import softmax

from gbflow.arrays import Array, Sparse
from gbflow.errors import warn
from gbflow.model.predictor.extension import logits

FOLLOWING = np.array([0, 1.0, 0, 1])  # opinion weights that give the neighbours' mean log odds
RIDGES = np.logspace(-1, 4, 6)
MOST_HOPS = 30  # from a new node to the fitted ones
SETTLING_ROUNDS = 3  # after the last node is reached, for new nodes to hear from each other


class Nodes(NamedTuple):
    probabilities: Array
    points: Array  # with no columns, if there are no attributes


@dataclass(frozen=True, eq=False)
class LinkRule:
    """A rule that gives each fitted node, as nearly as it can, the probabilities that it has.

    It learns how far to follow the neighbours, so it also serves where links join unlike nodes.
    """

    ids: list[str] | None  # None: the nodes go by their numbers, from 1
    points: Array
    opinion_weights: Array
    slopes: Array
    intercept: Array

    @classmethod
    def following(cls, ids: list[str] | None, fitted: Nodes) -> Self:
        """For a fit that had no attributes, and took linked nodes to be alike."""
        classes = fitted.probabilities.shape[1]
        return cls(
            ids, fitted.points, FOLLOWING, np.zeros((classes + 1, classes)), np.zeros(classes)
        )

    @classmethod
    def fit(
        cls, ids: list[str] | None, adjacency: Sparse, fitted: Nodes, some: Array, alone: Array
    ) -> Self:
        """Learn from `some` nodes, whose attributes by themselves give probabilities `alone`."""
        from sklearn.linear_model import RidgeCV

        opinions, details = _evidence(adjacency[some], alone, fitted)
        target = logits(fitted.probabilities[some])
        weights = _opinion_weights(opinions.reshape(len(opinions), -1).T, target.ravel())
        unit = np.sqrt(details.var(axis=0) + details.var(axis=0).mean()) + 1e-12
        rest = RidgeCV(RIDGES).fit(details / unit, target - np.tensordot(weights, opinions, 1))
        return cls(ids, fitted.points, weights, (rest.coef_ / unit).T, rest.intercept_)

    def label(self, rows: Sparse, own: Nodes, fitted: Array) -> Array:
        """Probabilities for new nodes. `rows` holds their edges to fitted, then to new nodes.

        `own` has what their attributes alone say, which a node without edges keeps.
        """
        points = np.vstack([self.points, own.points])
        probabilities = np.vstack([fitted, own.probabilities])
        heard = np.ptp(probabilities, axis=1) > 0
        new, calm = slice(len(fitted), None), 0
        for _ in range(MOST_HOPS):
            useful = rows @ sparse.diags_array(heard.astype(float))
            linked = useful.sum(axis=1) > 0
            opinions, details = _evidence(useful, own.probabilities, Nodes(probabilities, points))
            scores = np.tensordot(self.opinion_weights, opinions, 1) + details @ self.slopes
            probabilities[new][linked] = softmax(scores + self.intercept, axis=1)[linked]
            calm = 0 if (linked & ~heard[new]).any() else calm + 1
            heard[new] |= linked
            if calm == SETTLING_ROUNDS:
                break
        return probabilities[new]


def neighbours_mean(rows: Sparse, values: Array) -> Array:
    degrees = rows.sum(axis=1)
    return sparse.diags_array(1 / np.where(degrees > 0, degrees, 1)) @ rows @ values


def _opinion_weights(opinions: Array, target: Array) -> Array:
    """A node's own opinion counts for a class. Its neighbours' count either for or against."""
    from scipy.optimize import nnls

    fits = [(signs, *nnls(opinions * signs, target)) for signs in (1, 1 - 2 * FOLLOWING)]
    signs, weights, _ = min(fits, key=lambda fit: fit[2])
    return signs * weights


def _evidence(rows: Sparse, alone: Array, others: Nodes) -> tuple[Array, Array]:
    """Opinions, which treat all classes alike, and details, which get a slope for each class."""
    around = neighbours_mean(rows, others.probabilities)
    heard = neighbours_mean(rows, logits(others.probabilities))
    opinions = np.array([logits(alone), heard])
    # Each opinion gets one weight for a node with few links, and one for a node with many.
    few = (1 + (rows > 0).sum(axis=1))[:, None] ** -0.5
    details = [around, np.log(few), neighbours_mean(rows, others.points)]
    return np.concatenate([few * opinions, (1 - few) * opinions]), np.hstack(details)


def warn_of_unreached(count: int) -> None:
    if count:
        warn(
            f"{count:,} nodes are unreached: no path leads to a node with a label, or the classes "
            "tie. They are left unlabelled."
        )
