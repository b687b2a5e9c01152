"""The table of kernels that the default model mixes.

Each entry has a module of its name here, with a function `kernel(scene)`, or `kernel(scene, given)`
if it uses the labels. The table itself imports nothing heavy, since configs are checked against it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto


class Setting(Enum):
    """How the graph and the attributes stand to each other."""

    TABLE = auto()  # the graph only restates the attributes
    MIXED = auto()  # likewise, with categories, which form clusters whatever the classes are
    EMBEDDING = auto()  # likewise, but they hold texts, vectors or cells
    NETWORK = auto()  # a network whose neighbours have like attributes
    LINKS = auto()  # a network without attributes

    @property
    def is_table(self) -> bool:
        return self in (Setting.TABLE, Setting.MIXED, Setting.EMBEDDING)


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
    offered: Mapping[Setting, Weight]
    uses_attributes: bool = True  # then so do the refining rounds
    uses_labels: bool = False  # then it is built again whenever a label is hidden


COLUMNS = (Setting.TABLE, Setting.MIXED)  # where each axis has a meaning of its own

INGREDIENTS = {
    "graph": Ingredient(
        description="closeness along the graph",
        offered={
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
        offered={
            Setting.TABLE: Weight(low=0.05, high=1, chance=0.5),
            Setting.MIXED: Weight(low=0.05, high=1, chance=0.5),
            Setting.NETWORK: Weight(low=0.05, high=1, chance=0.5),
        },
    ),
    "density": Ingredient(
        description="how crowded a row's surroundings are",
        offered=dict.fromkeys(COLUMNS, Weight(low=0, high=0.5, chance=0.5)),
        uses_attributes=False,
    ),
    "relevant": Ingredient(
        description="likeness in the attributes that part the given labels",
        offered=dict.fromkeys(COLUMNS, Weight(low=0, high=0.7, chance=0.5)),
        uses_labels=True,
    ),
    "embedding": Ingredient(
        description="likeness in the texts, vectors or cells",
        offered={Setting.EMBEDDING: Weight(low=0.5, high=1, chance=0.5)},
        uses_labels=True,
    ),
    "context": Ingredient(
        description="likeness in the attributes, averaged over the network",
        offered={Setting.NETWORK: Weight(low=0.02, high=0.4, chance=0.9)},
    ),
}
