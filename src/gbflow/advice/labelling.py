"""From a graph, a kernel and some labels to a label for every node."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gbflow.advice.probabilities import probabilities
from gbflow.arrays import Array
from gbflow.automatic.model import Automatic
from gbflow.errors import InputError, require_number, warn
from gbflow.graphs.graph import Graph
from gbflow.kernels.base import Kernel
from gbflow.kernels.stored import Cached
from gbflow.machine import require_memory
from gbflow.recipe import Auto
from gbflow.rls.explicit import Explicit
from gbflow.rls.solution import UNREACHED, Learner, Solution


@dataclass(frozen=True, eq=False)
class Labelling:
    codes: Array
    probabilities: Array
    solution: Solution

    def keep_given(self, nodes: Array, codes: Array) -> None:
        """Put the given labels back, as certain, wherever the scores overruled them."""
        self.codes[nodes] = codes
        self.probabilities[nodes] = codes[:, None] == np.arange(self.probabilities.shape[1])


def make_learner(
    graph: Graph,
    coordinates: Array | None,
    kernel: Kernel | Auto | None,
    gamma: float | None,
    priors: Mapping[str, Kernel],
) -> Learner:
    """Priors are ingredients of the default model, and factors of any other kernel."""
    if gamma is not None:
        require_number("gamma", gamma, at_least=0)
    if kernel is None or isinstance(kernel, Auto):
        return Automatic(graph, coordinates, priors, kernel or Auto(), gamma)
    if not isinstance(kernel, Kernel):
        raise InputError(f"kernel must be one such as Diffusion(t=10), or None, not {kernel!r}.")
    for prior in priors.values():
        kernel = kernel * prior
    return Explicit(graph, Cached(kernel), gamma)


def label_all(learner: Learner, nodes: Array, codes: Array, classes: int) -> Labelling:
    size = learner.graph.n_nodes
    require_memory(5 * 8 * size * classes, f"{classes:,} classes on {size:,} nodes", "Merge some.")
    solution = learner.classify(nodes, codes, classes)
    labelling = Labelling(solution.codes.copy(), probabilities(learner.graph, solution), solution)
    if solution.recipe:  # the paper's method may overrule a given label; the default never does
        labelling.keep_given(nodes, codes)
    warn_of_unreached(int((labelling.codes == UNREACHED).sum()), size)
    return labelling


def predict_codes(learner: Learner, nodes: Array, codes: Array) -> Array:
    """Every node's class from labels that may miss some classes, or hold just one."""
    present, compact = np.unique(codes, return_inverse=True)
    if len(present) == 1 and isinstance(learner, Automatic):
        return np.full(learner.graph.n_nodes, present[0])
    if isinstance(learner, Explicit):
        present, compact = np.arange(max(codes.max() + 1, 2)), codes
    return np.append(present, UNREACHED)[learner.classify(nodes, compact, len(present)).codes]


def warn_of_unreached(count: int, size: int) -> None:
    if count:
        warn(
            f"{count:,} of {size:,} nodes are unreached: no label has a say there, or the classes "
            "tie. They are left unlabelled. Label a node in each part of the graph."
        )
