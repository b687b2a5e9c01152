"""A weighted sum of base kernels, and RLS with it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from gbflow.arrays import Array
from gbflow.machine import column_budget
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.rls import System
from gbflow.model.default.base_kernels import BaseKernels, mixed
from gbflow.model.default.evidence import weigh
from gbflow.model.default.ingredients import FOREST
from gbflow.model.geometry import Given
from gbflow.model.recipe import Auto
from gbflow.model.solution import Solution

MOST_COLUMNS = 400  # with more labels, a kernel is applied without forming its columns
ENTRY_ERROR = 1e-4  # far below the noise, and it allows single precision


@dataclass(frozen=True, eq=False)
class Mixture:
    bases: BaseKernels
    weights: dict[str, float]
    recipe: Auto  # with the weights and the noise filled in
    kernel: Kernel
    system: System
    nodes: Array
    targets: Array

    @classmethod
    def weighed(
        cls,
        bases: BaseKernels,
        recipe: Auto,
        noises: tuple[float, ...],
        nodes: Array,
        targets: Array,
        given: Given | None = None,
    ) -> Self:
        """The labels choose the weights and one of the `noises`, unless the recipe fixes them."""
        kernels = bases.select(recipe, given)
        grams = {name: b.kernel.gram(bases.geometry.graph, nodes) for name, b in kernels.items()}
        fixed = recipe.noise
        weights, noise = weigh(kernels, grams, targets, noises if fixed is None else (fixed,))
        weights = {
            name: w for name, w in (recipe.weights or weights).items() if w and name != FOREST
        }
        noise = noise if fixed is None else fixed
        recipe = replace(recipe, weights=weights, noise=noise, without=())
        gram = sum(weights[name] * grams.pop(name) for name in kernels if name in weights)
        system = System(np.asarray(gram), noise / len(nodes))
        return cls(bases, weights, recipe, mixed(kernels, weights), system, nodes, targets)

    @cached_property
    def times(self) -> Callable[[Array], Array]:
        """Multiplies the kernel's columns at the labels by coefficients."""
        graph, nodes = self.bases.geometry.graph, self.nodes
        if len(nodes) < MOST_COLUMNS and 4 * 8 * graph.n_nodes * len(nodes) <= column_budget():
            return partial(np.matmul, self.kernel.columns(graph, nodes).astype(float, copy=False))
        return partial(self.kernel.apply, graph, nodes, tol=ENTRY_ERROR)

    def solve(self, coefficients: Array | None = None) -> tuple[Solution, Array | None]:
        """The solution and, if the graph is the only ingredient, the kernel's row sums."""
        nodes, targets, bases = self.nodes, self.targets, self.bases
        coefficients = self.system.solve(targets) if coefficients is None else coefficients
        scores = self.times(np.column_stack([coefficients, np.ones(len(nodes))]))
        mass = scores[:, -1] if list(self.weights) == ["graph"] else None
        reached = np.ones(len(scores), dtype=bool) if mass is None else mass > 0
        solution = Solution(
            scores[:, :-1], reached, nodes, targets, self.kernel, self.system, self.recipe
        )
        return replace(solution, geometry=bases.geometry), mass


def connected_to(graph: Graph, nodes: Array) -> Array:
    return np.isin(graph.components, graph.components[nodes])


def evened_out(graph: Graph, solution: Solution, mass: Array | None) -> tuple[Array, Array]:
    """Scores of like size near and far from the labels, and the nodes beyond the kernel.

    `mass` has the row sums of a graph kernel, which fades to nothing along a long path. The
    nodes out there follow their nearest label.
    """
    reached = solution.reached
    if mass is None:
        return solution.scores, ~reached
    within = solution.scores[reached]
    scores = np.zeros_like(solution.scores)
    scores[reached] = within / mass[reached, None] * mass[reached].mean()
    far = ~reached if reached.all() else ~reached & connected_to(graph, solution.nodes)
    if far.any():
        from scipy.sparse.csgraph import dijkstra

        options = {"unweighted": True, "min_only": True, "return_predecessors": True}
        nearest = dijkstra(graph.adjacency, indices=solution.nodes, **options)[2]
        order = np.argsort(solution.nodes)
        labels = order[np.searchsorted(solution.nodes[order], nearest[far])]
        scores[far] = solution.targets[labels] * np.abs(scores[reached]).max()
    return scores, far
