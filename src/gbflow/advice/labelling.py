"""From a graph, a kernel and some labels to a label for every node."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from gbflow.advice.assessment import Assessment, assess_solution
from gbflow.advice.probabilities import probabilities
from gbflow.arrays import Array
from gbflow.automatic.model import Automatic
from gbflow.automatic.sampled import Sampled
from gbflow.coordinates.blocks import Block
from gbflow.errors import InputError, require_number, warn
from gbflow.graphs.deferred import DeferredGraph
from gbflow.graphs.graph import Graph
from gbflow.kernels.base import Kernel
from gbflow.kernels.stored import Cached
from gbflow.machine import require_memory
from gbflow.recipe import Auto
from gbflow.rls.explicit import Explicit
from gbflow.rls.solution import UNREACHED, Learner, Solution

UNSURE_BELOW = 0.6
UNFAMILIAR_BELOW = 0.5


@dataclass(frozen=True, eq=False)
class Labelling:
    codes: Array
    probabilities: Array
    solution: Solution
    learner: Learner

    @cached_property
    def assessment(self) -> Assessment:
        return assess_solution(self.learner, self.solution)

    @cached_property
    def shares(self) -> Array:
        """Each class's estimated share of the rows."""
        return self.probabilities.mean(axis=0)

    @cached_property
    def familiarity(self) -> Array:
        """How like the labelled rows each row is, from 0 to 1."""
        return self.solution.reached.astype(float)

    @cached_property
    def review(self) -> Array:
        """Why each row is worth a second look: "unfamiliar", "unsure", or "" for no reason."""
        reasons = review_of(self.probabilities, self.familiarity)
        reasons[self.solution.nodes] = ""
        return reasons

    def keep_given(self, nodes: Array, codes: Array) -> None:
        """Put the given labels back, as certain, wherever the scores overruled them."""
        self.codes[nodes] = codes
        self.probabilities[nodes] = codes[:, None] == np.arange(self.probabilities.shape[1])


def review_of(probabilities: Array, familiarity: Array) -> Array:
    reasons = np.where(familiarity < UNFAMILIAR_BELOW, 2, probabilities.max(axis=1) < UNSURE_BELOW)
    return np.array(["", "unsure", "unfamiliar"], dtype=object)[reasons]


def make_learner(
    graph: Graph,
    coordinates: Array | None,
    kernel: Kernel | Auto | None,
    gamma: float | None,
    priors: Mapping[str, Kernel],
    *,
    blocks: Sequence[Block] = (),
    class_shares: Mapping[int, float] | None = None,
) -> Learner:
    """Priors are ingredients of the default model, and factors of any other kernel."""
    if gamma is not None:
        require_number("gamma", gamma, at_least=0)
    if kernel is None or isinstance(kernel, Auto):
        settings = {"gamma": gamma, "blocks": blocks, "class_shares": class_shares}
        make = partial(Automatic, priors=priors, recipe=kernel or Auto(), **settings)
        # A prior has a value for every row, which a row outside a sample would not hear of.
        if isinstance(graph, DeferredGraph) and not priors:
            return Sampled(graph, make)
        return make(graph, coordinates)
    if not isinstance(kernel, Kernel):
        raise InputError(f"kernel must be one such as Diffusion(t=10), or None, not {kernel!r}.")
    for prior in priors.values():
        kernel = kernel * prior
    return Explicit(graph, Cached(kernel), gamma)


def label_all(learner: Learner, nodes: Array, codes: Array, classes: int) -> Labelling:
    size = learner.graph.n_nodes
    require_memory(5 * 8 * size * classes, f"{classes:,} classes on {size:,} nodes", "Merge some.")
    if isinstance(learner, Sampled):
        from gbflow.advice.sampled import label_by_sample

        return label_by_sample(learner, nodes, codes, classes)
    solution = learner.classify(nodes, codes, classes)
    labelling = Labelling(
        solution.codes.copy(), probabilities(learner.graph, solution), solution, learner
    )
    if solution.recipe:  # the paper's method may overrule a given label; the default never does
        labelling.keep_given(nodes, codes)
    warn_of_unreached(int((labelling.codes == UNREACHED).sum()), size)
    return labelling


def predict_codes(learner: Learner, nodes: Array, codes: Array) -> Array:
    """Every node's class from labels that may miss some classes, or hold just one."""
    present, compact = np.unique(codes, return_inverse=True)
    if len(present) == 1 and not isinstance(learner, Explicit):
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
