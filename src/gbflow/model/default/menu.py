"""The kernels on offer for one data set: the table's ingredients, and the user's priors."""

from collections.abc import Mapping
from importlib import import_module
from typing import NamedTuple

import numpy as np

from gbflow.errors import InputError, suggest
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import FeatureKernel
from gbflow.model.default.ingredients import INGREDIENTS, Setting, Weight
from gbflow.model.default.scene import Given, Scene
from gbflow.model.recipe import Auto

PAIRS = 1_000  # of neighbours, on which a prior is tried
CHANCE_AGREEMENT = 0.05  # what so many pairs can show by luck
LEAST_AGREEMENT = 0.02  # so that enough labels can still redeem a prior
UNTESTED_CREDIT = 0.25


class Offer(NamedTuple):
    kernel: Kernel
    weight: Weight


class Menu:
    def __init__(self, scene: Scene, priors: Mapping[str, Kernel]) -> None:
        self.scene = scene
        self.priors = {name: _prior_offer(scene.graph, k) for name, k in priors.items()}
        self._built: dict[str, Kernel | None] = {}

    def offers(self, recipe: Auto, given: Given | None = None) -> dict[str, Offer]:
        """What `recipe` leaves to choose from."""
        setting = self.scene.setting
        offered = {}
        for name, ingredient in INGREDIENTS.items():
            weight = ingredient.offered.get(setting)
            if setting.is_table and name in (recipe.weights or ()):  # any table's may be asked for
                weight = weight or ingredient.offered.get(Setting.TABLE)
            if weight and (kernel := self._kernel(name, given)) is not None:
                offered[name] = Offer(kernel, weight)
        return _selected(offered | self.priors, recipe)

    def _kernel(self, name: str, given: Given | None) -> Kernel | None:
        build = import_module(f"gbflow.model.default.ingredients.{name}").kernel
        if INGREDIENTS[name].uses_labels:
            return build(self.scene, given)
        if name not in self._built:
            self._built[name] = build(self.scene)
        return self._built[name]


def mixed(offers: Mapping[str, Offer], weights: Mapping[str, float]) -> Kernel:
    first, *others = (weights[name] * o.kernel for name, o in offers.items() if weights.get(name))
    return sum(others, first)


def _selected(offered: dict[str, Offer], recipe: Auto) -> dict[str, Offer]:
    named = {name for name, weight in (recipe.weights or {}).items() if weight}
    for name in (named - offered.keys()) | (set(recipe.without) - {*offered, *INGREDIENTS}):
        raise InputError(f"This data has no ingredient {name!r}. {suggest(name, offered)}")
    kept = named or offered.keys() - set(recipe.without)
    if not kept:
        raise InputError(f"No ingredient is left. Keep one of: {', '.join(offered)}.")
    return {name: item for name, item in offered.items() if name in kept}


def check_priors(priors: Mapping[str, Kernel]) -> None:
    for name, kernel in priors.items():
        if name in INGREDIENTS or not isinstance(kernel, Kernel):
            raise InputError(
                f"The prior {name!r} must be a kernel, such as Partition(groups), "
                f"and be named something other than {', '.join(INGREDIENTS)}."
            )


def _prior_offer(graph: Graph, kernel: Kernel) -> Offer:
    """A prior starts with the credit that its agreement with the graph earns it."""
    high = 1 / (kernel.peak(graph) or 1)
    return Offer(kernel, Weight(low=0, high=high, chance=_credit(graph, kernel)))


def _credit(graph: Graph, kernel: Kernel) -> float:
    """Half of how much more alike the prior finds neighbours than strangers, from 0 to 1."""
    if not isinstance(kernel, FeatureKernel) or not graph.n_edges:
        return UNTESTED_CREDIT
    edges = np.random.default_rng(0).integers(graph.adjacency.nnz, size=PAIRS)
    tails = np.searchsorted(graph.adjacency.indptr, edges, side="right") - 1
    ends = np.concatenate([tails, graph.adjacency.indices[edges]])
    block = kernel.gram(graph, ends)[:PAIRS, PAIRS:]
    agreement = (block.diagonal().mean() - block.mean()) / max(1 - block.mean(), 1e-9)
    return float(np.clip(agreement - CHANCE_AGREEMENT, LEAST_AGREEMENT, 1) / 2)
