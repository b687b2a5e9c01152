"""From scores to class probabilities.

The scores go through a softmax, at the temperature where the mean confidence equals the
expected accuracy. A handful of labels cannot calibrate more than that one number.
"""

import numpy as np

from gbflow.arrays import Array
from gbflow.automatic.measures import cleanness, softmax
from gbflow.graphs.graph import Graph
from gbflow.rls.solution import UNREACHED, Solution

GUESS_WEIGHT = 12  # the guess from the graph counts as this many leave-one-out results
SAMPLE_NODES = 5_000


def probabilities(graph: Graph, solution: Solution) -> Array:
    """One row for each node, summing to 1; uniform where no label has a say."""
    decided = solution.codes != UNREACHED
    hidden = decided.copy()
    hidden[solution.nodes] = False
    rows = np.flatnonzero(hidden if hidden.any() else decided)
    scores = np.where(solution.reached[:, None], solution.scores, 0)
    if not len(rows):
        return softmax(scores)
    sample = scores[rows[:: -(-len(rows) // SAMPLE_NODES)]]
    scale = np.ptp(sample, axis=1).mean()
    wanted = expected_accuracy(graph, solution)
    low, high = -3.0, 9.0  # the log of the inverse temperature
    for _ in range(20):
        middle = (low + high) / 2
        too_sure = softmax(sample * (np.exp(middle) / scale)).max(axis=1).mean() > wanted
        low, high = (low, middle) if too_sure else (middle, high)
    return softmax(scores * (np.exp(low) / scale))


def expected_accuracy(graph: Graph, solution: Solution) -> float:
    """Leave-one-out accuracy, pulled towards a guess from how cleanly the classes cut the graph."""
    labels, classes = solution.targets.shape
    given = solution.targets.argmax(axis=1)
    testable = np.bincount(given)[given] > 1
    right = (solution.held_out.argmax(axis=1) == given)[testable]
    plenty = labels / (labels + 0.8 * classes)
    guess = 1 / classes + (1 - 1 / classes) * plenty * cleanness(graph, solution.codes) ** 1.5
    return float((right.sum() + GUESS_WEIGHT * guess) / (len(right) + GUESS_WEIGHT))
