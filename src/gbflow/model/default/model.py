"""The default model. `DefaultLearner.classify` has its five steps, in order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.blocks import Block
from gbflow.data.label_sets import rarest_class
from gbflow.errors import warn
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import FeatureGraph, FeatureKernel
from gbflow.model import tuning
from gbflow.model.default.balance import Balance
from gbflow.model.default.base_kernels import BaseKernels, check_priors, mixed, upgraded
from gbflow.model.default.evidence import candidates
from gbflow.model.default.forest import with_forest
from gbflow.model.default.ingredients import INGREDIENTS
from gbflow.model.default.links import WORTH, LinkUses
from gbflow.model.default.mixture import Mixture, connected_to, evened_out
from gbflow.model.default.refining import refined
from gbflow.model.geometry import Given
from gbflow.model.recipe import Auto, Links, Setting
from gbflow.model.solution import Solution, centred

REGRESSION_NOISES = (0.001, 0.01, 0.1, 1.0)
MOST_CENTRES = 5_000  # the system's cost grows with the cube of the labels
KEPT_OF_EACH_CLASS = 5


class DefaultLearner:
    """Fits the default model to any labels on one graph, with or without coordinates."""

    def __init__(
        self,
        graph: Graph,
        coordinates: Array | None,
        priors: Mapping[str, Kernel],
        recipe: Auto,
        gamma: float | None = None,
        blocks: Sequence[Block] = (),
    ) -> None:
        if graph.kind != "normalized":  # the ingredients' scales assume a spectrum in [0, 2]
            given, graph = graph, Graph(graph.adjacency, solver=graph.solver)
            graph.radii, graph.origin = given.radii, given.origin
        check_priors(priors)
        self.graph, self.priors, self.recipe, self.gamma = graph, priors, upgraded(recipe), gamma
        self.uses = LinkUses(graph, coordinates, blocks)
        self._bases: dict[Links, BaseKernels] = {}

    def classify(
        self, nodes: Array, codes: Array, classes: int, shares: Mapping[int, float] | None = None
    ) -> Solution:
        nodes, codes = centres(nodes, codes, codes)
        given = Given(nodes, np.eye(classes)[codes])
        targets, recipe = given.classes - 1 / classes, self._recipe(len(nodes))

        # 1. Choose the graph. `_on_best_graph` calls this for the ones that it compares.
        def solve_on(bases: BaseKernels) -> Solution:
            geometry = bases.geometry
            # 2. Mix the ingredients.
            noises = tuning.NOISES[geometry.setting]
            mixture = Mixture.weighed(bases, recipe, noises, nodes, targets, given)
            # 3. Solve, and let a forest have its say.
            first, mass = mixture.solve()
            first, blend = with_forest(first, given, recipe)
            scores, far = evened_out(geometry.graph, first, mass)
            reached = first.reached | far
            # 4. Allow for the classes' sizes.
            balance = Balance.choose(geometry, given, scores, reached, shares or {}, recipe.balance)
            if mass is not None and balance.sizes is None:  # as Poisson learning centres them
                means = first.scores.mean(axis=0, where=first.reached[:, None])
                scores[first.reached] -= recipe.balance * means
            # 5. Refine.
            scores = balance(refined(mixture, given, scores, balance, blend))
            scores[far] *= tuning.FAR_CONFIDENCE
            return replace(first, scores=scores, reached=reached, unrefined=first.scores)

        return self._on_best_graph(nodes, targets, solve_on)

    def regress(self, nodes: Array, values: Array) -> Solution:
        """The first three steps alone."""
        nodes, values = centres(nodes, values, np.zeros(len(nodes), dtype=int))
        centre, spread = values.mean(axis=0), values.std(axis=0) + 1e-300
        targets, recipe = (values - centre) / spread, self._recipe(len(nodes))

        def solve_on(bases: BaseKernels) -> Solution:
            first, _ = Mixture.weighed(bases, recipe, REGRESSION_NOISES, nodes, targets).solve()
            return replace(first, reached=first.reached | connected_to(bases.geometry.graph, nodes))

        solution = self._on_best_graph(nodes, targets, solve_on)
        return replace(solution, scores=solution.scores * spread + centre)

    def mark(self, nodes: Array, marks: Array) -> Solution:
        """The first three steps alone. One solve serves every class."""
        nodes, marks = centres(nodes, marks, rarest_class(marks))
        targets, recipe = centred(marks), self._recipe(len(nodes))
        given = Given(nodes, targets + 1 / marks.shape[1], is_several=True)

        def solve_on(bases: BaseKernels) -> Solution:
            noises = tuning.NOISES[bases.geometry.setting]
            mixture = Mixture.weighed(bases, recipe, noises, nodes, targets, given)
            coefficients, held_out = mixture.system.partly(targets, marks >= 0)
            first, _ = mixture.solve(coefficients)
            first = replace(first, blended=held_out)
            first, _ = with_forest(first, given, recipe)
            return replace(first, reached=first.reached | connected_to(bases.geometry.graph, nodes))

        return self._on_best_graph(nodes, targets, solve_on)

    def unlabelled_kernel(self) -> Kernel:
        bases = self.bases(self._fixed_use() or self.uses.likeliest)
        kernels = bases.select(self.recipe)
        mixtures, log_priors = candidates(kernels)
        average = np.average(mixtures, axis=0, weights=np.exp(log_priors))
        kernel = mixed(kernels, self.recipe.weights or dict(zip(kernels, average, strict=True)))
        return _moved(kernel, bases.geometry.graph, self.graph)

    def bases(self, use: Links) -> BaseKernels:
        """The kernels on the graph that this use of the links gives."""
        if use not in self._bases:
            geometry = self.uses.geometry(use)
            priors = {n: _moved(k, self.graph, geometry.graph) for n, k in self.priors.items()}
            self._bases[use] = BaseKernels(geometry, priors)
        return self._bases[use]

    def _recipe(self, labels: int) -> Auto:
        return (
            replace(self.recipe, noise=self.gamma * labels)
            if self.gamma is not None
            else self.recipe
        )

    def _on_best_graph(
        self, nodes: Array, targets: Array, solve_on: Callable[[BaseKernels], Solution]
    ) -> Solution:
        solved = cache(lambda use: solve_on(self.bases(use)))
        fixed = self._fixed_use()
        use = fixed or self.uses.choose(nodes, targets, solved, "graph" not in self.recipe.without)
        solution = solved(use)
        if self.uses.is_table and use == "smooth":
            return solution
        assert solution.recipe
        had_a_choice = not fixed and (self.uses.whole.coordinates.size or use != "alone")
        return replace(
            solution,
            kernel=_moved(solution.kernel, self.bases(use).geometry.graph, self.graph),
            recipe=replace(solution.recipe, links=use),
            notes=(WORTH[use],) if had_a_choice else (),
        )

    def _fixed_use(self) -> Links | None:
        """The use of the links that the recipe names, or that its weights imply."""
        weights = self.recipe.weights
        if self.recipe.links or not weights or self.uses.is_table:
            return self.recipe.links
        named = {name for name in INGREDIENTS if weights.get(name)}
        if named <= {"graph"} or not self.uses.whole.coordinates.size:
            return "alone"
        for_networks = all(Setting.NETWORK in INGREDIENTS[name].weights for name in named)
        return "smooth" if for_networks and "graph" in named else "ignored"


def _moved(kernel: Kernel, home: Graph, graph: Graph) -> Kernel:
    """A kernel on `home` as one on another graph of the same nodes."""
    if home is graph or isinstance(kernel, FeatureKernel):
        return kernel
    return FeatureGraph(home, kernel, np.arange(home.n_nodes))


def centres(nodes: Array, labels: Array, strata: Array) -> tuple[Array, Array]:
    """All the labels, or a sample that keeps every class if the system would be too large."""
    if len(nodes) <= MOST_CENTRES:
        return nodes, labels
    warn(f"Of the {len(nodes):,} labels, a random {MOST_CENTRES:,} are used to fit the model.")
    keys = np.random.default_rng(0).random(len(nodes))
    for stratum in np.unique(strata):
        keys[np.flatnonzero(strata == stratum)[:KEPT_OF_EACH_CLASS]] = -1
    kept = np.sort(np.argsort(keys, kind="stable")[:MOST_CENTRES])
    return nodes[kept], labels[kept]
