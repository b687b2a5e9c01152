"""Which nodes to label next."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array
from gbflow.automatic.sampled import Sampled
from gbflow.errors import InputError
from gbflow.machine import require_memory
from gbflow.rls.solution import Learner, Solution

POOL_ENTRIES = 2**23  # a candidate costs one kernel column, so a large graph gets few
SMALLEST_POOL, LARGEST_POOL = 64, 1_000
FIRST_NOISE = 0.1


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
    probabilities: Array | None,
    count: int,
) -> Suggestions:
    """Greedily pick the node whose label most lowers the power function where the margin is small.

    Each pick is then treated as labelled, which needs no class, and so a batch is diverse.
    """
    if not isinstance(count, int | np.integer) or count < 0:
        raise InputError(f"The number of labels to suggest must be a whole number, not {count!r}.")
    if isinstance(learner, Sampled):
        sample, inner = learner.behind(solution)
        shares = None if probabilities is None else probabilities[sample.rows]
        found = suggest_labels(sample.learner, sample.local(labelled), inner, shares, count)
        return sample.renumbered(found, "nodes")
    graph = learner.graph
    margin = np.zeros(graph.n_nodes)
    if probabilities is not None:
        margin = np.diff(np.partition(probabilities, -2, axis=1)[:, -2:])[:, 0]
    pool = _pool(margin, labelled, count)
    if not len(pool):
        return Suggestions(pool, *np.empty((3, 0)))
    covariance, noise = _posterior(learner, solution, pool)
    doubt = (1 - margin[pool]) ** 2 + 1e-6
    start = doubt @ covariance.diagonal() or 1
    picks: list[int] = []
    gains, powers = [], []
    for _ in range(min(count, len(pool))):
        variance = np.maximum(covariance.diagonal(), 0)
        gain = doubt @ covariance**2 / (variance + noise) / start
        gain[picks] = -1
        best = int(np.argmax(gain >= gain.max() * (1 - 1e-9)))
        picks.append(best)
        gains.append(gain[best])
        powers.append(np.sqrt(variance[best]))
        covariance = covariance - np.outer(covariance[best], covariance[best]) / (
            variance[best] + noise
        )
    return Suggestions(pool[picks], np.array(gains), np.array(powers), margin[pool[picks]])


def _pool(margin: Array, labelled: Array, count: int) -> Array:
    """The candidates: all unlabelled nodes, or a sample that leans to the doubtful ones."""
    free = np.setdiff1d(np.arange(len(margin)), labelled, assume_unique=True)
    size = max(int(np.clip(POOL_ENTRIES // len(margin), SMALLEST_POOL, LARGEST_POOL)), 2 * count)
    if not count or len(free) <= size:
        return free[: size if count else 0]
    require_memory(3 * 8 * size**2, f"Choosing {count:,} labels at once", "Ask for fewer.")
    keys = np.random.default_rng(len(labelled)).exponential(size=len(free)) / (1.2 - margin[free])
    return np.sort(free[np.argpartition(keys, size)[:size]])


def _posterior(learner: Learner, solution: Solution | None, pool: Array) -> tuple[Array, float]:
    """The kernel on the pool given the labels, whose diagonal is the squared power function."""
    if solution is None:
        prior = learner.unlabelled_kernel().gram(learner.graph, pool)
        return prior, FIRST_NOISE * float(prior.diagonal().mean())
    size = len(pool)
    joint = solution.kernel.gram(learner.graph, np.concatenate([pool, solution.nodes]))
    across = joint[size:, :size]
    noise = max(solution.system.noise, 1e-9 * float(joint.diagonal().mean()))
    return joint[:size, :size] - across.T @ solution.system.solve(across), noise
