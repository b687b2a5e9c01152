"""The kernels that the default model may mix: its ingredients, and the user's priors."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

import numpy as np

from gbflow.errors import InputError, suggest, warn
from gbflow.method.graphs.graph import Graph
from gbflow.method.kernels.base import Kernel
from gbflow.method.kernels.features import FeatureKernel
from gbflow.model import tuning
from gbflow.model.default.ingredients import FOREST, INGREDIENTS, NAMES, RETIRED, Weight
from gbflow.model.geometry import Geometry, Given
from gbflow.model.recipe import Auto, Setting

PAIRS = 1_000  # of neighbours, on which a prior is tried
CHANCE_AGREEMENT = 0.05  # what so many pairs can show by luck
LEAST_AGREEMENT = 0.02  # so that enough labels can still give a prior weight
UNTESTED_CHANCE = 0.25


class BaseKernel(NamedTuple):
    kernel: Kernel
    weight: Weight


class BaseKernels:
    def __init__(self, geometry: Geometry, priors: Mapping[str, Kernel]) -> None:
        self.geometry = geometry
        self.priors = {name: _weighted_prior(geometry.graph, k) for name, k in priors.items()}
        self._built: dict[str, Kernel | None] = {}

    def select(self, recipe: Auto, given: Given | None = None) -> dict[str, BaseKernel]:
        """What `recipe` leaves to choose from."""
        setting = self.geometry.setting
        available = {}
        for name, ingredient in INGREDIENTS.items():
            weight = ingredient.weights.get(setting)
            if setting.is_table and name in (recipe.weights or ()):  # any table's may be asked for
                weight = weight or ingredient.weights.get(Setting.TABLE)
            if weight and name == "graph" and setting.is_table and given and given.is_several:
                weight = replace(weight, low=min(weight.low, tuning.GRAPH_BESIDE_SEVERAL))
            if weight and (kernel := self._kernel(name, given)) is not None:
                available[name] = BaseKernel(kernel, weight)
        return _selected(available | self.priors, recipe)

    def _kernel(self, name: str, given: Given | None) -> Kernel | None:
        build = import_module(f"gbflow.model.default.ingredients.{name}").kernel
        if INGREDIENTS[name].uses_labels:
            return build(self.geometry, given)
        if name not in self._built:
            self._built[name] = build(self.geometry)
        return self._built[name]


def mixed(kernels: Mapping[str, BaseKernel], weights: Mapping[str, float]) -> Kernel:
    first, *others = (weights[name] * k.kernel for name, k in kernels.items() if weights.get(name))
    return sum(others, first)


def _selected(available: dict[str, BaseKernel], recipe: Auto) -> dict[str, BaseKernel]:
    named = {name for name, weight in (recipe.weights or {}).items() if weight} - {FOREST}
    for name in (named - available.keys()) | (set(recipe.without) - {*available, *NAMES}):
        raise InputError(f"This data has no ingredient {name!r}. {suggest(name, available)}")
    kept = named or available.keys() - set(recipe.without)
    if not kept:
        raise InputError(f"No ingredient is left. Keep one of: {', '.join(available)}.")
    return {name: item for name, item in available.items() if name in kept}


def upgraded(recipe: Auto) -> Auto:
    """A recipe of an earlier revision, in the ingredients of this one."""
    weights = dict(recipe.weights or {})
    if retired := sum(weights.pop(name, 0) for name in RETIRED):
        weights["attributes"] = round(weights.get("attributes", 0) + retired, 12)
        warn(
            f"The ingredients {' and '.join(map(repr, RETIRED))} are gone, and their weight went "
            "to 'attributes'. The labels may now differ from those that this recipe gave."
        )
    if weights.get(FOREST, 0) > 1 or (
        weights and not sum(weights.values()) - weights.get(FOREST, 0)
    ):
        raise InputError(
            f"The weight of {FOREST!r} is a share up to 1, and needs a kernel beside it."
        )
    return replace(recipe, weights=weights or None)


def check_priors(priors: Mapping[str, Kernel]) -> None:
    for name, kernel in priors.items():
        if name in NAMES or not isinstance(kernel, Kernel):
            raise InputError(
                f"The prior {name!r} must be a kernel, such as Partition(groups), "
                f"and be named something other than {', '.join(NAMES)}."
            )


def _weighted_prior(graph: Graph, kernel: Kernel) -> BaseKernel:
    """The more a prior agrees with the graph, the likelier its high weight is."""
    high = 1 / (kernel.peak(graph) or 1)
    return BaseKernel(kernel, Weight(low=0, high=high, chance=_chance(graph, kernel)))


def _chance(graph: Graph, kernel: Kernel) -> float:
    """Half of how much more alike the prior finds neighbours than strangers, from 0 to 1."""
    if not isinstance(kernel, FeatureKernel) or not graph.n_edges:
        return UNTESTED_CHANCE
    edges = np.random.default_rng(0).integers(graph.adjacency.nnz, size=PAIRS)
    tails = np.searchsorted(graph.adjacency.indptr, edges, side="right") - 1
    ends = np.concatenate([tails, graph.adjacency.indices[edges]])
    block = kernel.gram(graph, ends)[:PAIRS, PAIRS:]
    agreement = (block.diagonal().mean() - block.mean()) / max(1 - block.mean(), 1e-9)
    return float(np.clip(agreement - CHANCE_AGREEMENT, LEAST_AGREEMENT, 1) / 2)
