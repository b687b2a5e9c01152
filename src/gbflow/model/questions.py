"""Which rows to label next."""

from dataclasses import dataclass

import numpy as np

from gbflow.arrays import Array, sampled
from gbflow.errors import InputError
from gbflow.machine import require_memory
from gbflow.method.graphs.graph import Graph
from gbflow.method.rls import System
from gbflow.model import tuning
from gbflow.model.geometry import MOST_LABELS
from gbflow.model.learners import Sample
from gbflow.model.solution import UNFAMILIAR_BELOW, Predictions, Solution

POOL_ENTRIES = 2**22  # a candidate costs one kernel column, so a large graph gets few
SMALLEST_POOL, LARGEST_POOL = 64, 400
MOST_CONDITIONED = 1_000  # labels; with more, the margins say where to ask, and a sample will do
UNFAMILIAR_BY = 5  # an unfamiliar row is among the first so many suggestions


@dataclass(frozen=True, eq=False)
class Suggestions:
    """Nodes to label, best first."""

    nodes: Array
    gain: Array  # the share of the doubt in the pool that each label is expected to remove
    power: Array  # the power function, with the earlier suggestions counted as labelled
    margin: Array  # the best class's probability less the second's
    confidence: Array | None = None  # the model's own, to set beside the answers later


def suggest_labels(
    sample: Sample,
    labelled: Array,
    solution: Solution | None,
    predictions: Predictions | None,
    count: int,
    unwanted: Array,
) -> Suggestions:
    """Greedily pick the doubtful node whose label most lowers the power function at others.

    Each pick is then treated as labelled, which needs no class, and so a batch is diverse.
    """
    require_count(count)
    size = len(sample.rows)
    margin, doubt, strange = np.zeros(size), np.ones(size), np.zeros(size, dtype=bool)
    if predictions is not None:
        margin, doubt = predictions.margin, 1 - predictions.confidence + 1e-6
        strange = predictions.familiarity < UNFAMILIAR_BELOW
        if (incomplete := predictions.incomplete) is not None:  # in doubt, but with little to teach
            margin, doubt = np.where(incomplete, 1, margin), np.where(incomplete, 1e-6, doubt)
    pool = _pool(_candidates(sample.twins, np.union1d(labelled, unwanted)), margin, count, strange)
    if not len(pool):
        return Suggestions(pool, *np.empty((3, 0)))
    covariance, noise = _posterior(sample, solution, labelled, pool)
    graph = solution.geometry.graph if solution and solution.geometry else sample.learner.graph
    doubt, strange, worth = doubt[pool], strange[pool], doubt[pool] * _influence(graph)[pool]
    start = doubt @ covariance.diagonal() or 1
    picks: list[int] = []
    gains, powers = [], []
    count = min(count, len(pool))
    for place in range(1, count + 1):
        variance = np.maximum(covariance.diagonal(), 0)
        gain = doubt @ covariance**2 / (variance + noise) / start
        merit = gain * worth
        merit[picks] = -1
        if place == min(count, UNFAMILIAR_BY) and strange.any() and not strange[picks].any():
            merit[~strange] = -1
        best = int(np.argmax(merit >= merit.max() * (1 - 1e-9)))
        picks.append(best)
        gains.append(gain[best])
        powers.append(np.sqrt(variance[best]))
        covariance -= np.outer(covariance[best], covariance[best] / (variance[best] + noise))
    return Suggestions(pool[picks], np.array(gains), np.array(powers), margin[pool[picks]])


def require_count(count: int) -> None:
    if not isinstance(count, int | np.integer) or count < 0:
        raise InputError(f"The number of labels to suggest must be a whole number, not {count!r}.")


def _candidates(twins: Array, closed: Array) -> Array:
    """One of each set of twins that has no closed row; when none is left, every open row."""
    free = np.setdiff1d(np.arange(len(twins)), closed, assume_unique=True)
    fresh = free[~np.isin(twins[free], twins[closed])]
    return np.sort(fresh[np.unique(twins[fresh], return_index=True)[1]]) if len(fresh) else free


def _pool(free: Array, margin: Array, count: int, strange: Array) -> Array:
    """All the `free` nodes, or a sample that leans to the doubtful ones."""
    size = max(int(np.clip(POOL_ENTRIES // len(margin), SMALLEST_POOL, LARGEST_POOL)), 2 * count)
    if not count or len(free) <= size:
        return free[: size if count else 0]
    require_memory(3 * 8 * size**2, f"Choosing {count:,} labels at once", "Ask for fewer.")
    odds = (1 - margin[free]) ** tuning.POOL_LEANING + 1e-4
    keys = np.random.default_rng(len(free)).exponential(size=len(free)) / odds
    if strange[free].any():
        keys[np.where(strange[free], keys, np.inf).argmin()] = 0
    return np.sort(free[np.argpartition(keys, size)[:size]])


def _influence(graph: Graph) -> Array:
    """In a network, a node with few links is always in doubt, and its label teaches little."""
    if graph.radii is not None:
        return np.ones(graph.n_nodes)
    links = np.diff(graph.adjacency.indptr) + 0.5
    return links / (links + np.median(links))


def _posterior(
    sample: Sample, solution: Solution | None, labelled: Array, pool: Array
) -> tuple[Array, float]:
    """The kernel on the pool given the labels, whose diagonal is the squared power function."""
    size = len(pool)
    kernel = sample.learner.unlabelled_kernel() if solution is None else solution.kernel
    is_solved = solution is not None and len(solution.nodes) <= MOST_CONDITIONED
    nodes = solution.nodes if solution and is_solved else sampled(labelled, MOST_LABELS)
    joint = kernel.gram(sample.learner.graph, np.concatenate([pool, nodes]))
    scale, across = float(joint.diagonal().mean()), joint[size:, :size]
    if not len(nodes):
        return joint, tuning.FIRST_NOISE * scale
    if solution and is_solved:
        system = solution.system
    else:
        noise = solution.system.noise if solution else tuning.FIRST_NOISE * scale
        system = System(joint[size:, size:], max(noise, 1e-9 * scale) / len(nodes))
    return joint[:size, :size] - across.T @ system.solve(across), max(system.noise, 1e-9 * scale)
