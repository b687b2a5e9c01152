"""The paper's method: RLS with a kernel that the user wrote down."""

from dataclasses import dataclass, replace

import numpy as np

from gbflow.arrays import Array
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.rls import System, log_evidence, one_vs_rest, require_solvable
from gbflow.model.solution import Solution, centred

RELATIVE_NOISES = np.logspace(-3, 0, 7)
EVIDENCE_LABELS = 300
CANCELLATION = 1e-14  # what is left of terms that cancel exactly


@dataclass(frozen=True, eq=False)
class Explicit:
    """With `gamma` None, γ is averaged over a grid by marginal likelihood."""

    graph: Graph
    kernel: Kernel
    gamma: float | None

    def classify(self, nodes: Array, codes: Array, classes: int, shares: object = None) -> Solution:
        return self.regress(nodes, one_vs_rest(codes, classes))

    def regress(self, nodes: Array, values: Array) -> Solution:
        require_solvable(len(nodes))
        gram = self.kernel.gram(self.graph, nodes)
        system = System(gram, _likely_gamma(gram, values) if self.gamma is None else self.gamma)
        weights = system.solve(values)
        # Irregular positive weights do not cancel, so they show how large each score's terms are.
        gauge = np.sqrt(1 + np.pi * np.arange(len(nodes)) / len(nodes)) * (
            np.abs(weights).max() or 1
        )
        applied = self.kernel.apply(self.graph, nodes, np.column_stack([weights, gauge]))
        scores, size = applied[:, :-1], np.abs(applied[:, -1:])
        scores[np.abs(scores) < CANCELLATION * size] = 0
        return Solution(scores, size[:, 0] > 0, nodes, values, self.kernel, system)

    def mark(self, nodes: Array, marks: Array) -> Solution:
        first = self.regress(nodes, centred(marks))
        coefficients, held_out = first.system.partly(first.targets, marks >= 0)
        scores = self.kernel.apply(self.graph, nodes, coefficients)
        return replace(first, scores=scores, blended=held_out)

    def unlabelled_kernel(self) -> Kernel:
        return self.kernel


def _likely_gamma(gram: Array, targets: Array) -> float:
    some = slice(None, None, -(-len(gram) // EVIDENCE_LABELS))
    noises = RELATIVE_NOISES * (gram.diagonal().mean() or 1)
    evidence = log_evidence(gram[some, some], targets[some], noises, max(targets.shape[1] - 1, 1))
    noise = np.exp(np.average(np.log(noises), weights=np.exp(evidence - evidence.max())))
    return float(noise / len(gram))
