"""The default model: decide what the links are worth, then fit in the scene that this gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from gbflow.arrays import Array
from gbflow.data.coordinates.blocks import Block
from gbflow.errors import warn
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import FeatureGraph, FeatureKernel
from gbflow.model.default.fitter import Fitter
from gbflow.model.default.ingredients import INGREDIENTS, Setting
from gbflow.model.default.links import WORTH, Network
from gbflow.model.default.menu import Menu, check_priors
from gbflow.model.default.scene import Given, Scene
from gbflow.model.recipe import Auto, Links
from gbflow.model.solution import Solution

MOST_CENTRES = 5_000  # the system's cost grows with the cube of the labels
KEPT_OF_EACH_CLASS = 5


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
        check_priors(priors)
        self.graph, self.priors, self.recipe, self.gamma = graph, priors, recipe, gamma
        self.class_shares = class_shares or {}
        self.network = Network(graph, coordinates, blocks)
        self._menus: dict[Links, Menu] = {}

    @property
    def menu(self) -> Menu:
        """What is on offer before there are labels."""
        return self._fitter(self._fixed_use() or self.network.likeliest).menu

    def scene_of(self, solution: Solution) -> Scene:
        assert solution.recipe
        return self._fitter(solution.recipe.links or "smooth").menu.scene

    def unlabelled_kernel(self) -> Kernel:
        fitter = self._fitter(self._fixed_use() or self.network.likeliest)
        return _moved(fitter.unlabelled_kernel(), fitter.menu.scene.graph, self.graph)

    def regress(self, nodes: Array, values: Array) -> Solution:
        nodes, values = centres(nodes, values, np.zeros(len(nodes), dtype=int))
        centre, spread = values.mean(axis=0), values.std(axis=0) + 1e-300
        targets = (values - centre) / spread
        solution = self._fit(nodes, targets, lambda fitter: fitter.regress(nodes, targets))
        return replace(solution, scores=solution.scores * spread + centre)

    def classify(self, nodes: Array, codes: Array, classes: int) -> Solution:
        nodes, codes = centres(nodes, codes, codes)
        given = Given(nodes, np.eye(classes)[codes])
        targets = given.classes - 1 / classes
        return self._fit(nodes, targets, lambda fitter: fitter.classify(given, self.class_shares))

    def _fit(self, nodes: Array, targets: Array, run: Callable[[Fitter], Solution]) -> Solution:
        @cache
        def solved(use: Links) -> Solution:
            return run(self._fitter(use))

        fixed = self._fixed_use()
        use = fixed or self.network.choose(
            nodes, targets, solved, "graph" not in self.recipe.without
        )
        solution = solved(use)
        if self.network.is_table and use == "smooth":
            return solution
        assert solution.recipe
        had_a_choice = not fixed and (self.network.whole.coordinates.size or use != "alone")
        return replace(
            solution,
            kernel=_moved(solution.kernel, self._menus[use].scene.graph, self.graph),
            recipe=replace(solution.recipe, links=use),
            notes=(WORTH[use],) if had_a_choice else (),
        )

    def _fixed_use(self) -> Links | None:
        """The use of the links that the recipe names, or that its weights imply."""
        weights = self.recipe.weights
        if self.recipe.links or not weights or self.network.is_table:
            return self.recipe.links
        named = {name for name in INGREDIENTS if weights.get(name)}
        if named <= {"graph"} or not self.network.whole.coordinates.size:
            return "alone"
        on_offer = all(Setting.NETWORK in INGREDIENTS[name].offered for name in named)
        return "smooth" if on_offer and named & {"graph", "context"} else "ignored"

    def _fitter(self, use: Links) -> Fitter:
        if use not in self._menus:
            scene = self.network.scene(use)
            priors = {n: _moved(k, self.graph, scene.graph) for n, k in self.priors.items()}
            self._menus[use] = Menu(scene, priors)
        return Fitter(self._menus[use], self.recipe, self.gamma)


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
