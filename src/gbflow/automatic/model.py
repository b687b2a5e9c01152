"""The default model: weigh the ingredients, solve, then learn feature maps from the result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.automatic.balance import balanced, correction_for_chance, correction_for_sizes
from gbflow.automatic.evidence import candidates, weigh
from gbflow.automatic.ingredients import Setting
from gbflow.automatic.learned import discriminants, votes
from gbflow.automatic.measures import cleanness, softmax
from gbflow.automatic.menu import Menu, Offer, mixed
from gbflow.automatic.scene import Given, Scene
from gbflow.coordinates.blocks import Block
from gbflow.errors import warn
from gbflow.graphs.graph import Graph
from gbflow.kernels.base import Kernel
from gbflow.kernels.features import Similarity
from gbflow.machine import column_budget
from gbflow.progress import track
from gbflow.recipe import Auto
from gbflow.rls.solution import Solution
from gbflow.rls.system import System, one_vs_rest

MOST_CENTRES = 5_000
REGRESSION_NOISES = (0.001, 0.01, 0.1, 1.0)
NOISES = {
    Setting.TABLE: (0.03, 0.1, 0.3),
    Setting.ALIKE: (0.3, 1.0),
    Setting.UNRELATED: (0.03, 0.1, 0.3, 1.0),
    Setting.LINKS: (0.3, 1.0),
}
LEARNED_WEIGHT = 0.5
SHARPNESS = 5.0  # of the shares that a feature map is learned from
FAR_CONFIDENCE = 0.25


class FirstPass(NamedTuple):
    solution: Solution
    mass: Array | None  # the kernel's row sums, if the graph is all there is
    times: Callable[[Array], Array]  # multiplies the kernel's columns by coefficients


class Automatic:
    """Fits the default model to any labels on one graph, with or without coordinates."""

    def __init__(
        self,
        graph: Graph,
        coordinates: Array | None,
        priors: Mapping[str, Kernel],
        recipe: Auto,
        gamma: float | None = None,
        blocks: Sequence[Block] = (),
        class_shares: Mapping[int, float] | None = None,
    ) -> None:
        if graph.kind != "normalized":  # the ingredients' scales assume a spectrum in [0, 2]
            given, graph = graph, Graph(graph.adjacency, solver=graph.solver)
            graph.radii, graph.origin = given.radii, given.origin
        self.graph, self.recipe, self.gamma = graph, recipe, gamma
        self.class_shares = class_shares or {}
        points = np.empty((graph.n_nodes, 0)) if coordinates is None else coordinates
        self.scene = Scene(graph, points, blocks)
        self.menu = Menu(self.scene, priors)

    def unlabelled_kernel(self) -> Kernel:
        ingredients = self.menu.offers(self.recipe)
        mixtures, log_priors = candidates(ingredients)
        average = np.average(mixtures, axis=0, weights=np.exp(log_priors))
        return mixed(
            ingredients, self.recipe.weights or dict(zip(ingredients, average, strict=True))
        )

    def regress(self, nodes: Array, values: Array) -> Solution:
        nodes, values = centres(nodes, values, np.zeros(len(nodes), dtype=int))
        centre, spread = values.mean(axis=0), values.std(axis=0) + 1e-300
        targets = (values - centre) / spread
        solution = self._first_pass(
            self.menu.offers(self.recipe), nodes, targets, REGRESSION_NOISES
        ).solution
        reached = solution.reached | self._connected_to(nodes)
        return replace(solution, scores=solution.scores * spread + centre, reached=reached)

    def classify(self, nodes: Array, codes: Array, classes: int) -> Solution:
        nodes, codes = centres(nodes, codes, codes)
        given = (one_vs_rest(codes, classes) + 1) / 2
        ingredients = self.menu.offers(self.recipe, Given(nodes, given))
        first = self._first_pass(
            ingredients, nodes, given - 1 / classes, NOISES[self.scene.setting]
        )
        solution = first.solution
        scores, reached = solution.scores, solution.reached
        far = np.zeros(len(scores), dtype=bool)
        if first.mass is not None:
            scores, far = self._evened_out(solution, first.mass)
            reached = reached | far
        correction, shrinkage = (
            correction_for_chance(given),
            0.9 if self.scene.setting is Setting.ALIKE else 0.05,
        )
        if self.scene.setting is Setting.TABLE and first.mass is None:
            correction = correction_for_sizes(given, scores)
            # The more ragged the predicted classes, the less their covariance can be trusted.
            ragged = 1 - cleanness(self.graph, balanced(scores, reached, 0.5).argmax(axis=1))
            shrinkage = min(shrinkage + ragged, 1)
        correction *= self.recipe.balance
        for _ in track(range(int(self.recipe.rounds)), "Refining"):
            centred = balanced(scores, reached, correction)
            shares = softmax(SHARPNESS * centred / (centred[reached].std() or 1))
            shares[nodes] = given
            scores = self._refined(first, shares, shrinkage)
        scores = balanced(scores, reached, correction)
        scores[far] *= FAR_CONFIDENCE
        return replace(solution, scores=scores, reached=reached)

    def _first_pass(
        self,
        ingredients: dict[str, Offer],
        nodes: Array,
        targets: Array,
        noises: tuple[float, ...],
    ) -> FirstPass:
        grams = {name: item.kernel.gram(self.graph, nodes) for name, item in ingredients.items()}
        fixed = self.recipe.noise if self.gamma is None else self.gamma * len(nodes)
        noises = noises if fixed is None else (fixed,)
        weights, noise = weigh(
            ingredients, grams, targets, noises, self.scene.setting is Setting.UNRELATED
        )
        weights = {name: w for name, w in (self.recipe.weights or weights).items() if w}
        noise = noise if fixed is None else fixed
        recipe = replace(self.recipe, weights=weights, noise=noise, without=())

        kernel = mixed(ingredients, weights)
        gram = sum(weights[name] * grams.pop(name) for name in ingredients if name in weights)
        system = System(np.asarray(gram), noise / len(nodes))
        coefficients = np.column_stack([system.solve(targets), np.ones(len(nodes))])
        times = partial(kernel.apply, self.graph, nodes)
        if 4 * 8 * self.graph.n_nodes * len(nodes) <= column_budget():
            times = partial(np.matmul, kernel.columns(self.graph, nodes).astype(float, copy=False))
        scores = times(coefficients)
        mass = scores[:, -1] if list(weights) == ["graph"] else None
        reached = np.ones(len(scores), dtype=bool) if mass is None else mass > 0
        solution = Solution(scores[:, :-1], reached, nodes, targets, kernel, system, recipe)
        return FirstPass(solution, mass, times)

    def _evened_out(self, solution: Solution, mass: Array) -> tuple[Array, Array]:
        """Scores of like size near and far from the labels, and the nodes beyond the kernel.

        The kernel fades to nothing along a long path. Those nodes follow their nearest label.
        """
        reached = solution.reached
        within = solution.scores[reached]
        scores = np.zeros_like(solution.scores)
        scores[reached] = within / mass[reached, None] * mass[reached].mean()
        scores[reached] -= self.recipe.balance * within.mean(axis=0)
        far = ~reached if reached.all() else ~reached & self._connected_to(solution.nodes)
        if far.any():
            from scipy.sparse.csgraph import dijkstra

            options = {"unweighted": True, "min_only": True, "return_predecessors": True}
            nearest = dijkstra(self.graph.adjacency, indices=solution.nodes, **options)[2]
            order = np.argsort(solution.nodes)
            labels = order[np.searchsorted(solution.nodes[order], nearest[far])]
            scores[far] = solution.targets[labels] * np.abs(scores[reached]).max()
        return scores, far

    def _connected_to(self, nodes: Array) -> Array:
        return np.isin(self.graph.components, self.graph.components[nodes])

    def _refined(self, first: FirstPass, shares: Array, shrinkage: float) -> Array:
        """Scores from the first kernel plus a similarity kernel on a map learned from `shares`."""
        solution, nodes = first.solution, first.solution.nodes
        assert solution.recipe and solution.recipe.weights
        used = solution.recipe.weights.keys()
        if used.isdisjoint(("attributes", "relevant", "context")):
            learned = Similarity(votes(self.graph, shares), alpha=0.5)
        else:
            space = self.scene.space
            if self.scene.setting is Setting.ALIKE:
                space = self.scene.context - self.scene.context.mean(axis=0)
            learned = Similarity(discriminants(space, shares, shrinkage), alpha=0.25)
        gram = solution.system.gram + LEARNED_WEIGHT * learned.gram(self.graph, nodes)
        coefficients = System(gram, solution.system.gamma).solve(solution.targets)
        addition = learned.apply(self.graph, nodes, LEARNED_WEIGHT * coefficients)
        return first.times(coefficients) + addition


def centres(nodes: Array, labels: Array, strata: Array) -> tuple[Array, Array]:
    """All the labels, or a sample that keeps every class if the system would be too large."""
    if len(nodes) <= MOST_CENTRES:
        return nodes, labels
    warn(f"Of the {len(nodes):,} labels, a random {MOST_CENTRES:,} are used to fit the model.")
    keys = np.random.default_rng(0).random(len(nodes))
    for stratum in np.unique(strata):
        keys[np.flatnonzero(strata == stratum)[:5]] = -1
    kept = np.sort(np.argsort(keys, kind="stable")[:MOST_CENTRES])
    return nodes[kept], labels[kept]
