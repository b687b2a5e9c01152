"""Likeness in the attributes that part the given labels."""

import numpy as np

from gbflow.arrays import Array
from gbflow.method.kernels.base import Kernel
from gbflow.model.default.ingredients.attributes import likeness
from gbflow.model.geometry import Geometry, Given

ODDS_AGAINST_A_COLUMN = 5  # most columns of a table say little of any one label
PRIOR_ROWS = 3  # imagined rows of ordinary spread, so that a few labels cannot seem exact


def kernel(geometry: Geometry, given: Given | None) -> Kernel:
    return likeness(
        geometry.space if given is None else geometry.space * relevance(geometry.space, *given)
    )


def relevance(points: Array, nodes: Array, given: Array) -> Array:
    """A weight for each column, from the share of its variance that the labels explain and
    the posterior probability that it differs between the classes at all. `points` is centred.
    """
    labels, classes = given.shape
    labelled = points[nodes] - points[nodes].mean(axis=0)
    total = (labelled**2).sum(axis=0)
    between = ((given.T @ labelled) ** 2 / np.maximum(given.sum(axis=0), 1)[:, None]).sum(axis=0)
    cushioned = total + PRIOR_ROWS * np.einsum("ij,ij->j", points, points) / len(points) + 1e-12
    # The Bayes factor of a one-way analysis of variance under Zellner's g-prior.
    g = labels / classes
    unexplained = 1 - g / (1 + g) * between / cushioned
    log_factor = -(labels + PRIOR_ROWS - 1) / 2 * np.log(unexplained) - (
        classes - 1
    ) / 2 * np.log1p(g)
    odds_against = ODDS_AGAINST_A_COLUMN * np.exp(np.minimum(-log_factor, 500))
    weights = between / (total + 1e-12) / (1 + odds_against)
    return np.sqrt(weights / (weights.max() or 1))
