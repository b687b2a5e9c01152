"""The default model in one scene: weigh the ingredients, solve, then learn from the result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.machine import column_budget
from gbflow.method.kernels.base import Kernel
from gbflow.method.rls import System, stratified_folds
from gbflow.model.default.balance import Balance
from gbflow.model.default.evidence import candidates, weigh
from gbflow.model.default.ingredients import INGREDIENTS, Setting
from gbflow.model.default.learned import learned_kernel, shrinkage_for, votes_are_idle
from gbflow.model.default.measures import softmax
from gbflow.model.default.menu import Menu, Offer, mixed
from gbflow.model.default.reach import connected_to, evened_out
from gbflow.model.default.scene import Given
from gbflow.model.recipe import Auto
from gbflow.model.solution import Solution
from gbflow.progress import track

NOISES = {  # the more local or blurred the kernels, the less of a label they explain
    Setting.TABLE: (0.03, 0.1, 0.3),
    Setting.MIXED: (0.03, 0.1, 0.3),
    Setting.EMBEDDING: (0.1, 0.3, 0.6),
    Setting.NETWORK: (0.3, 1.0),
    Setting.LINKS: (0.3, 1.0),
}
REGRESSION_NOISES = (0.001, 0.01, 0.1, 1.0)
SHARPNESS = 5.0  # of the shares that a feature map is learned from: soft only near a boundary
LEARNED_ERROR = 1e-3  # in a learned kernel's entries; it allows single precision on large data
FAR_CONFIDENCE = 0.25  # a node beyond the kernel's reach has only its nearest label to go by
MOST_COLUMNS = 400  # with more labels, a kernel is applied without forming its columns
FOLDS, FOLDED_LABELS = 10, 500  # more labels than this can spare half of them at a time


class FirstPass(NamedTuple):
    solution: Solution
    mass: Array | None  # the kernel's row sums, if the graph is all there is
    times: Callable[[Array], Array]  # multiplies the kernel's columns by coefficients


@dataclass(frozen=True, eq=False)
class Fitter:
    menu: Menu
    recipe: Auto
    gamma: float | None

    def unlabelled_kernel(self) -> Kernel:
        offers = self.menu.offers(self.recipe)
        mixtures, log_priors = candidates(offers)
        average = np.average(mixtures, axis=0, weights=np.exp(log_priors))
        return mixed(offers, self.recipe.weights or dict(zip(offers, average, strict=True)))

    def regress(self, nodes: Array, targets: Array) -> Solution:
        offers = self.menu.offers(self.recipe)
        solution = self._first_pass(offers, nodes, targets, REGRESSION_NOISES).solution
        connected = connected_to(self.menu.scene.graph, nodes)
        return replace(solution, reached=solution.reached | connected)

    def classify(self, given: Given, told: Mapping[int, float]) -> Solution:
        scene, (nodes, classes) = self.menu.scene, given
        noises = NOISES[scene.setting]
        targets = classes - 1 / classes.shape[1]
        first = self._first_pass(self.menu.offers(self.recipe, given), nodes, targets, noises)
        solution = first.solution
        scores, far = solution.scores, np.zeros(len(solution.scores), dtype=bool)
        if first.mass is not None:
            scores, far = evened_out(scene.graph, solution, first.mass)
        reached = solution.reached | far
        balanced = Balance.choose(scene, given, scores, reached, told, self.recipe.balance)
        if first.mass is not None and balanced.sizes is None:  # as Poisson learning centres them
            lead = solution.scores.mean(axis=0, where=solution.reached[:, None])
            scores[solution.reached] -= self.recipe.balance * lead
        shrinkage = shrinkage_for(scene, scores)
        rounds = int(self.recipe.rounds)
        if rounds and first.mass is not None and votes_are_idle(scene.graph, scores, balanced):
            rounds = 0
        for _ in track(range(rounds), "Refining"):
            scores = balanced(scores)
            shares = softmax(SHARPNESS * scores / (scores.std(where=reached[:, None]) or 1))
            shares[nodes] = classes
            scores = self._refined(first, given, shares, shrinkage)
        scores = balanced(scores)
        scores[far] *= FAR_CONFIDENCE
        refolded = partial(self._refolded, given, solution) if self._peeks(solution) else None
        return replace(
            solution, scores=scores, reached=reached, unrefined=solution.scores, refolded=refolded
        )

    def _first_pass(
        self, offers: dict[str, Offer], nodes: Array, targets: Array, noises: tuple[float, ...]
    ) -> FirstPass:
        graph = self.menu.scene.graph
        grams = {name: offer.kernel.gram(graph, nodes) for name, offer in offers.items()}
        fixed = self.recipe.noise if self.gamma is None else self.gamma * len(nodes)
        weights, noise = weigh(offers, grams, targets, noises if fixed is None else (fixed,))
        weights = {name: w for name, w in (self.recipe.weights or weights).items() if w}
        noise = noise if fixed is None else fixed
        recipe = replace(self.recipe, weights=weights, noise=noise, without=())

        kernel = mixed(offers, weights)
        gram = sum(weights[name] * grams.pop(name) for name in offers if name in weights)
        system = System(np.asarray(gram), noise / len(nodes))
        times = partial(kernel.apply, graph, nodes)
        if len(nodes) < MOST_COLUMNS and 4 * 8 * graph.n_nodes * len(nodes) <= column_budget():
            times = partial(np.matmul, kernel.columns(graph, nodes).astype(float, copy=False))
        scores = times(np.column_stack([system.solve(targets), np.ones(len(nodes))]))
        mass = scores[:, -1] if list(weights) == ["graph"] else None
        reached = np.ones(len(scores), dtype=bool) if mass is None else mass > 0
        solution = Solution(scores[:, :-1], reached, nodes, targets, kernel, system, recipe)
        return FirstPass(solution, mass, times)

    def _refined(self, first: FirstPass, given: Given, shares: Array, shrinkage: float) -> Array:
        """Scores from the first kernel plus a kernel on a feature map learned from `shares`."""
        scene, solution = self.menu.scene, first.solution
        assert solution.recipe and solution.recipe.weights
        learned = learned_kernel(scene, given, solution.recipe.weights, shares, shrinkage)
        gram = solution.system.gram + learned.gram(scene.graph, solution.nodes)
        coefficients = System(gram, solution.system.gamma).solve(solution.targets)
        addition = learned.apply(scene.graph, solution.nodes, coefficients, LEARNED_ERROR)
        return first.times(coefficients) + addition

    def _peeks(self, solution: Solution) -> bool:
        """Whether the kernel itself has seen the labels, which spoils the closed form."""
        assert solution.recipe and solution.recipe.weights
        used = solution.recipe.weights
        return any(INGREDIENTS[name].uses_labels for name in used.keys() & INGREDIENTS.keys())

    def _refolded(self, given: Given, solution: Solution) -> Array:
        """Each label's scores from the others, under a kernel that was built without it."""
        assert solution.recipe and solution.recipe.weights
        (nodes, classes), targets = given, solution.targets
        folds = stratified_folds(
            classes.argmax(axis=1), FOLDS if len(nodes) <= FOLDED_LABELS else 2
        )
        scores = np.empty_like(targets)
        for hidden in folds:
            offers = self.menu.offers(solution.recipe, Given(nodes[~hidden], classes[~hidden]))
            gram = mixed(offers, solution.recipe.weights).gram(self.menu.scene.graph, nodes)
            system = System(gram, solution.system.gamma)
            scores[hidden] = system.leave_one_out(targets, balanced=True)[hidden]
        return scores
