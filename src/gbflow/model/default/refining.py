"""Refining: a feature map is learned from the prediction, and its kernel joins the mixture."""

from collections.abc import Callable, Collection

import numpy as np
from scipy.special import softmax

from gbflow.arrays import Array
from gbflow.data.coordinates.scaling import unit_spread
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import Similarity
from gbflow.method.rls import System
from gbflow.method.solvers.chebyshev import expand
from gbflow.model import tuning
from gbflow.model.default.balance import Balance
from gbflow.model.default.forest import Blend
from gbflow.model.default.ingredients import COLUMNS, INGREDIENTS
from gbflow.model.default.ingredients.embedding import emphasized
from gbflow.model.default.measures import cleanness
from gbflow.model.default.mixture import Mixture
from gbflow.model.geometry import Geometry, Given
from gbflow.model.recipe import Setting
from gbflow.progress import track

LEARNED_ERROR = 1e-3  # in a learned kernel's entries; it allows single precision on large data
COSTLY_FROM = 20_000  # nodes


def refined(mixture: Mixture, given: Given, scores: Array, balance: Balance, blend: Blend) -> Array:
    """The scores after the recipe's rounds. The given labels hold in each."""
    geometry, nodes, rounds = mixture.bases.geometry, given.nodes, int(mixture.recipe.rounds)
    rounds = min(rounds, 1) if len(nodes) >= tuning.ONE_ROUND_FROM else rounds
    shrinkage = shrinkage_for(geometry, scores)
    if rounds and list(mixture.weights) == ["graph"] and is_smooth(geometry.graph, scores, balance):
        return scores
    for _ in track(range(rounds), "Refining"):
        scores = balance(scores)
        spread = scores.std(where=balance.reached[:, None]) or 1
        shares = softmax(tuning.REFINING_SHARPNESS * scores / spread, axis=1)
        shares[nodes] = given.classes
        learned = learned_kernel(geometry, given, mixture.weights, shares, shrinkage)
        gram = mixture.system.gram + learned.gram(geometry.graph, nodes)
        coefficients = System(gram, mixture.system.gamma).solve(mixture.targets)
        addition = learned.apply(geometry.graph, nodes, coefficients, LEARNED_ERROR)
        scores = blend(mixture.times(coefficients) + addition)
    return scores


def learned_kernel(
    geometry: Geometry, given: Given, used: Collection[str], shares: Array, shrinkage: float
) -> Kernel:
    """On the attributes' discriminants if the first kernel `used` attributes, else on votes."""
    if not any(name in INGREDIENTS and INGREDIENTS[name].uses_attributes for name in used):
        voted = votes(geometry.graph, shares)
        # On a dense network the votes differ little, so the classes' distance sets the scale.
        means = shares.T @ voted / (shares.sum(axis=0)[:, None] + 1e-12)
        spread = np.sqrt(means.var(axis=0).sum()) or 1
        return tuning.REFINING_WEIGHT * Similarity(voted / spread, tuning.VOTE_DECAY)
    space = emphasized(geometry, given) if "embedding" in used else geometry.space
    if geometry.setting is Setting.NETWORK:
        space = geometry.context - geometry.context.mean(axis=0)
    return tuning.REFINING_WEIGHT * Similarity(
        discriminants(space, shares, shrinkage), tuning.LINEAR_DECAY
    )


def shrinkage_for(geometry: Geometry, scores: Array) -> float:
    """The more ragged the predicted classes, the less their covariance can be trusted."""
    if geometry.setting not in COLUMNS:  # an embedding's faint directions would become noise
        return 1 if geometry.setting is Setting.EMBEDDING else tuning.NETWORK_SHRINKAGE
    codes = (scores - scores.mean(axis=0) / 2).argmax(axis=1)
    return min(tuning.LEAST_SHRINKAGE + 1 - cleanness(geometry.graph, codes), 1)


def is_smooth(graph: Graph, scores: Array, balanced: Callable[[Array], Array]) -> bool:
    """Whether a large graph's classes are so smooth already that refining would only cost time."""
    if graph.n_nodes < COSTLY_FROM:
        return False
    codes = balanced(scores).argmax(axis=1)
    voted = votes(graph, np.eye(scores.shape[1], dtype=np.float32)[codes]).argmax(axis=1)
    return (
        bool((voted != codes).mean() < tuning.IDLE_SHARE) and cleanness(graph, codes) > tuning.CLEAN
    )


def discriminants(points: Array, shares: Array, shrinkage: float) -> Array:
    """The directions that best part the predicted classes: shrunk linear discriminants.

    `points` is centred. Distances in the result are Mahalanobis distances, up to a factor.
    """
    sizes = shares.sum(axis=0) + 1e-12
    means = shares.T @ points / sizes[:, None]
    within = (points.T @ points - (means.T * sizes) @ means) / len(points)
    floor = shrinkage * np.trace(within) / len(within) + 1e-9
    within = (1 - shrinkage) * within + floor * np.eye(len(within))
    means -= means.mean(axis=0)
    directions = np.linalg.solve(within, means.T)
    values, vectors = np.linalg.eigh(means @ directions)
    kept = values > 1e-9 * max(values.max(), 1e-9)
    if not kept.any():
        return np.zeros((len(points), 1))
    return unit_spread(points @ (directions @ (vectors[:, kept] / np.sqrt(values[kept]))))


def votes(graph: Graph, shares: Array) -> Array:
    """The shares averaged over each node's surroundings, by a few steps of a lazy walk.

    The graph has the normalized Laplacian, so a step is D^(-1/2) (I - L/2) D^(1/2).
    """
    roots = np.sqrt(np.where(graph.degrees > 0, graph.degrees, 1))[:, None]
    walk = expand(
        lambda eigenvalues: (1 - eigenvalues / 2) ** tuning.VOTE_STEPS, graph.interval, 1e-9
    )
    everywhere = np.arange(graph.n_nodes)
    return graph.operator.apply(walk, everywhere, roots * shares, rounding=np.inf) / roots
