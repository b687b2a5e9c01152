"""A peer's sitting: ten random rows, then ten at a time by the smallest margin, or at random."""

from collections.abc import Iterator

import numpy as np

from gbflow.runs.suite.peers.methods import Scorer
from gbflow.runs.suite.problems import Problem
from gbflow.runs.suite.protocol import CHECKPOINTS, SITTING, finished, within
from gbflow.runs.suite.records import Row

BATCH = 10


def sitting(
    problem: Problem, method: str, scorer: Scorer, seed: int, by_margin: bool
) -> Iterator[Row]:
    truth, checkpoints = problem.codes, within(problem, CHECKPOINTS)
    order = np.random.default_rng(seed).permutation(np.flatnonzero(truth >= 0))
    for count in range(BATCH, max(checkpoints, default=0) + 1, BATCH):
        if not by_margin and count not in checkpoints:
            continue
        nodes, rest = order[:count], order[count:]
        present, codes = np.unique(truth[nodes], return_inverse=True)
        chances = scorer(nodes, codes) if len(present) > 1 else np.ones((len(truth), 1))
        if count in checkpoints:
            scores = finished(truth, nodes, present[chances.argmax(axis=1)])
            name = method if by_margin else f"{method}, at random"
            yield from (Row(SITTING, name, count, seed, *pair) for pair in scores.items())
        if by_margin and len(present) > 1:
            second, first = np.sort(chances[rest], axis=1)[:, -2:].T
            order[count:] = rest[np.argsort(first - second, kind="stable")]
