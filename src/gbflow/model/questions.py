"""Which nodes to label next."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import InputError
from gbflow.machine import require_memory
from gbflow.method.rls import System
from gbflow.model.geometry import some_labels
from gbflow.model.solution import UNFAMILIAR_BELOW, Learner, Predictions, Solution

POOL_ENTRIES = 2**23  # a candidate costs one kernel column, so a large graph gets few
SMALLEST_POOL, LARGEST_POOL = 64, 1_000
FIRST_NOISE = 0.1  # of the kernel's diagonal, before there are labels to choose it by
LEANING = 1.2  # a row with no margin is six times as likely in the pool as a certain one
UNFAMILIAR_BY = 5  # an unfamiliar row is among the first so many suggestions


@dataclass(frozen=True, eq=False)
class Suggestions:
    """Nodes to label, best first."""

    nodes: Array
    gain: Array  # the share of the doubt in the pool that each label is expected to remove
    power: Array  # the power function, with the earlier suggestions counted as labelled
    margin: Array  # the best class's probability less the second's


def suggest_labels(
    learner: Learner,
    labelled: Array,
    solution: Solution | None,
    predictions: Predictions | None,
    count: int,
) -> Suggestions:
    """Greedily pick the node whose label most lowers the power function where the margin is small.

    Each pick is then treated as labelled, which needs no class, and so a batch is diverse.
    """
    if not isinstance(count, int | np.integer) or count < 0:
        raise InputError(f"The number of labels to suggest must be a whole number, not {count!r}.")
    graph = learner.graph
    margin = np.zeros(graph.n_nodes)
    strange = np.zeros(graph.n_nodes, dtype=bool)
    if predictions is not None:
        strange = predictions.familiarity < UNFAMILIAR_BELOW
        margin = np.diff(np.partition(predictions.probabilities, -2, axis=1)[:, -2:])[:, 0]
    pool = _pool(margin, labelled, count, strange)
    if not len(pool):
        return Suggestions(pool, *np.empty((3, 0)))
    covariance, noise = _posterior(learner, solution, labelled, pool)
    doubt = (1 - margin[pool]) ** 2 + 1e-6
    start = doubt @ covariance.diagonal() or 1
    picks: list[int] = []
    gains, powers = [], []
    count = min(count, len(pool))
    for place in range(1, count + 1):
        variance = np.maximum(covariance.diagonal(), 0)
        gain = doubt @ covariance**2 / (variance + noise) / start
        gain[picks] = -1
        if (
            place == min(count, UNFAMILIAR_BY)
            and strange[pool].any()
            and not strange[pool[picks]].any()
        ):
            gain[~strange[pool]] = -1
        best = int(np.argmax(gain >= gain.max() * (1 - 1e-9)))
        picks.append(best)
        gains.append(gain[best])
        powers.append(np.sqrt(variance[best]))
        covariance = covariance - np.outer(covariance[best], covariance[best]) / (
            variance[best] + noise
        )
    return Suggestions(pool[picks], np.array(gains), np.array(powers), margin[pool[picks]])


def _pool(margin: Array, labelled: Array, count: int, strange: Array) -> Array:
    """The candidates: all unlabelled nodes, or a sample that leans to the doubtful ones."""
    free = np.setdiff1d(np.arange(len(margin)), labelled, assume_unique=True)
    size = max(int(np.clip(POOL_ENTRIES // len(margin), SMALLEST_POOL, LARGEST_POOL)), 2 * count)
    if not count or len(free) <= size:
        return free[: size if count else 0]
    require_memory(3 * 8 * size**2, f"Choosing {count:,} labels at once", "Ask for fewer.")
    keys = np.random.default_rng(len(labelled)).exponential(size=len(free)) / (
        LEANING - margin[free]
    )
    if strange[free].any():
        keys[np.where(strange[free], keys, np.inf).argmin()] = 0
    return np.sort(free[np.argpartition(keys, size)[:size]])


def _posterior(
    learner: Learner, solution: Solution | None, labelled: Array, pool: Array
) -> tuple[Array, float]:
    """The kernel on the pool given the labels, whose diagonal is the squared power function."""
    size = len(pool)
    kernel = learner.unlabelled_kernel() if solution is None else solution.kernel
    nodes = labelled[some_labels(len(labelled))] if solution is None else solution.nodes
    joint = kernel.gram(learner.graph, np.concatenate([pool, nodes]))
    scale, across = float(joint.diagonal().mean()), joint[size:, :size]
    if not len(nodes):
        return joint, FIRST_NOISE * scale
    if solution is None:
        system = System(joint[size:, size:], FIRST_NOISE * scale / len(nodes))
    else:
        system = solution.system
    return joint[:size, :size] - across.T @ system.solve(across), max(system.noise, 1e-9 * scale)
