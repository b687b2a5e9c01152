"""The table of kernels that the default model mixes.

Each entry has a module of its name here, with a function `kernel(geometry)`, or
`kernel(geometry, given)` if it uses the labels. The table imports nothing heavy, since configs
are checked against it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from gbflow.model.recipe import Setting


@dataclass(frozen=True, kw_only=True)
class Weight:
    """An ingredient's weight is either `low` or `high`; the latter with prior `chance`.

    A `low` above zero keeps a trace of the ingredient, which settles ties between the others.
    """

    low: float
    high: float
    chance: float


@dataclass(frozen=True, kw_only=True)
class Ingredient:
    description: str
    weights: Mapping[Setting, Weight]  # for the settings in which it is used
    uses_attributes: bool = True  # then so do the refining rounds
    uses_labels: bool = False  # then it is built again for each fit


COLUMNS = (Setting.TABLE, Setting.MIXED)  # where each axis has a meaning of its own

INGREDIENTS = {
    "graph": Ingredient(
        description="closeness along the graph",
        weights={
            Setting.TABLE: Weight(low=0.05, high=1, chance=0.4),
            Setting.MIXED: Weight(low=0.02, high=0.5, chance=0.25),
            Setting.EMBEDDING: Weight(low=0.5, high=1, chance=0.5),
            Setting.NETWORK: Weight(low=0.02, high=1, chance=0.9),
            Setting.LINKS: Weight(low=1, high=1, chance=0.5),
        },
        uses_attributes=False,
    ),
    "attributes": Ingredient(
        description="likeness in all attributes",
        weights={
            Setting.TABLE: Weight(low=0.05, high=1, chance=0.5),
            Setting.MIXED: Weight(low=0.05, high=1, chance=0.5),
            Setting.NETWORK: Weight(low=0.02, high=0.4, chance=0.9),
        },
    ),
    "density": Ingredient(
        description="how crowded a row's surroundings are",
        weights=dict.fromkeys(COLUMNS, Weight(low=0, high=0.5, chance=0.5)),
        uses_attributes=False,
    ),
    "embedding": Ingredient(
        description="likeness in the texts, vectors or cells",
        weights={Setting.EMBEDDING: Weight(low=0.5, high=1, chance=0.5)},
        uses_labels=True,
    ),
}
# Not a kernel: its weight is its share of the scores, beside the kernels' RLS.
FOREST = "random_forest"
RETIRED = ("relevant", "context")  # of earlier revisions; their weight goes to "attributes"
NAMES = (*INGREDIENTS, FOREST, *RETIRED)  # all that a recipe may name beside the priors
