"""From a graph, a kernel and some labels to a label for every node."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.blocks import Block
from gbflow.errors import InputError, require_number, warn
from gbflow.machine import require_memory
from gbflow.method.graphs.deferred import DeferredGraph
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.stored import Cached
from gbflow.model.default.measures import some_of
from gbflow.model.default.model import Automatic
from gbflow.model.explicit import Explicit
from gbflow.model.recipe import Auto
from gbflow.model.sampling import Sampled
from gbflow.model.solution import UNREACHED, Learner, Solution
from gbflow.model.trust.assessment import Assessment, assess_rows, with_the_rest
from gbflow.model.trust.familiarity import UNFAMILIAR_BELOW, familiarity
from gbflow.model.trust.probabilities import probabilities

REVIEWS = np.array(["", "unsure", "unfamiliar"], dtype=object)
UNSURE_BELOW = 0.6  # about where a row is as likely wrong as right
STRAYS = 0.005  # of the rows; so few unfamiliar ones are marked, but are no news
OTHER_SHARE, FEW_ROWS = 1.5, 5  # off by this factor and this many rows, a share was not kept to
MOST_MEASURED = 3_000  # rows, for the mean confidence to within a point


@dataclass(frozen=True, eq=False)
class Labelling:
    codes: Array
    probabilities: Array
    familiarity: Array  # how like the labelled rows each row is, from 0 to 1
    assessment: Assessment
    solution: Solution
    learner: Learner

    @cached_property
    def shares(self) -> Array:
        """Each class's estimated share of the rows."""
        won = np.bincount(self.codes + 1, minlength=self.probabilities.shape[1] + 1)[1:]
        return won / max(won.sum(), 1)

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
    return REVIEWS[reasons]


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
        make: Callable[[Graph, Array | None], Learner] = partial(
            Automatic,
            priors=priors,
            recipe=kernel or Auto(),
            gamma=gamma,
            blocks=blocks,
            class_shares=class_shares,
        )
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
        from gbflow.model.trust.sampled import label_by_sample

        labelling = label_by_sample(learner, nodes, codes, classes)
    else:
        labelling = label_directly(learner, nodes, codes, classes)
    decided = labelling.codes != UNREACHED
    warn_of_unreached(int((~decided).sum()), size)
    _warn_of_unfamiliar(int((labelling.familiarity[decided] < UNFAMILIAR_BELOW).sum()), size)
    return labelling


def label_directly(learner: Learner, nodes: Array, codes: Array, classes: int) -> Labelling:
    """With a learner that sees every row, and without the warnings that count rows."""
    solution = learner.classify(nodes, codes, classes)
    alike = familiarity(learner, solution)
    alike[nodes] = 1
    unlabelled = np.setdiff1d(np.arange(len(alike)), nodes, assume_unique=True)
    decided = solution.codes != UNREACHED
    ordinary = decided & (alike >= UNFAMILIAR_BELOW)
    rows = unlabelled[ordinary[unlabelled]]
    rows = some_of(rows if len(rows) else np.flatnonzero(decided), MOST_MEASURED)
    of_ordinary = assess_rows(learner, solution, rows)
    labelling = Labelling(
        solution.codes.copy(),
        probabilities(solution, rows, of_ordinary.accuracy, alike),
        alike,
        with_the_rest(of_ordinary, decided[unlabelled], ordinary[unlabelled]),
        solution,
        learner,
    )
    if solution.recipe:  # the paper's method may overrule a given label; the default never does
        labelling.keep_given(nodes, codes)
    if isinstance(learner, Automatic):
        _warn_of_other_shares(learner.class_shares, labelling)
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


def _warn_of_unfamiliar(count: int, size: int) -> None:
    if count > STRAYS * size:
        warn(
            f"{count:,} of {size:,} rows are unlike every labelled row, and are marked unfamiliar. "
            "They may be of a class that has no label yet. Label the suggested rows to find out."
        )


def _warn_of_other_shares(told: Mapping[int, float], labelling: Labelling) -> None:
    for code, share in told.items():
        low, high = sorted([share, labelling.shares[code]])
        if high > OTHER_SHARE * low and (high - low) * len(labelling.codes) > FEW_ROWS:
            warn(
                f"A class was said to hold {share:.1%} of the rows, but the labels and the gaps "
                f"between the rows give it {labelling.shares[code]:.1%}. Check class_shares."
            )
