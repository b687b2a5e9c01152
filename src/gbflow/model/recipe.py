"""The settings of the default model."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal, get_args

from gbflow.errors import InputError, require_number, suggest

REVISION = 3  # of the default model: it rises when a stored recipe may give other labels
Links = Literal["smooth", "alone", "ignored", "neighbours", "only_neighbours", "two_steps"]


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


@dataclass(frozen=True)
class Auto:
    """The default model: a weighted sum of kernels, refined by feature maps learned from it.

    What is left as None is chosen from the data. A fitted model's `recipe_` has nothing left
    open, and gives the same labels when passed as `kernel`.

    Parameters
    ----------
    weights : the weight of each ingredient: "graph", "attributes", "density", "embedding", and
        the priors by name. "random_forest" is a forest's share of the scores, beside the
        kernels. One that is not named is left out.
    noise : γN, which is added to the diagonal of the system.
    rounds : how many times a feature map is learned from the current prediction. From 2,000
        labels on, it is once at most.
    balance : how far the boundaries move to suit the classes' sizes: 0 for not at all.
    without : ingredients to leave out of the choice.
    links : how a network's links are used. "smooth" spreads labels and attributes along them,
        "alone" sets the attributes aside, and "ignored" the links. "neighbours" adds the
        neighbours' mean attributes to a node's own, "only_neighbours" takes those instead, and
        "two_steps" joins the nodes that share a neighbour.

    Examples
    --------
    >>> from sklearn.datasets import make_moons
    >>> from gbflow import Auto, GBFClassifier
    >>> X, y = make_moons(200, noise=0.05, random_state=0)
    >>> y[10:] = -1
    >>> model = GBFClassifier(Auto(without=("density",), rounds=1)).fit(X, y)
    >>> "density" in model.recipe_.weights
    False
    """

    weights: Mapping[str, float] | None = None
    noise: float | None = None
    rounds: int = 3
    balance: float = 1.0
    without: tuple[str, ...] = ()
    links: Links | None = None

    def __post_init__(self) -> None:
        for name, weight in (self.weights or {}).items():
            require_number(f"The weight of {name!r}", weight, at_least=0)
        if self.weights is not None and not any(self.weights.values()):
            raise InputError("At least one ingredient needs a positive weight.")
        if self.noise is not None:
            require_number("noise", self.noise, at_least=0)
        require_number("rounds", self.rounds, at_least=0, at_most=100)
        require_number("balance", self.balance, at_least=0, at_most=2)
        if self.links is not None and self.links not in get_args(Links):
            raise InputError(
                f"Unknown links {self.links!r}. {suggest(self.links, get_args(Links))}"
            )
