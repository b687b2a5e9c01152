"""The settings of the default model."""

from collections.abc import Mapping
from dataclasses import dataclass

from gbflow.errors import InputError, require_number

INGREDIENTS = ("graph", "attributes", "relevant", "density", "context")
REVISION = 1  # of the default model: it rises when a stored recipe may give other labels


@dataclass(frozen=True)
class Auto:
    """The default model: a weighted sum of kernels, refined by feature maps learned from it.

    What is left as None is chosen from the data. A fitted model's `recipe_` has nothing left
    open, and gives the same labels when passed as `kernel`.

    Parameters
    ----------
    weights : the weight of each ingredient: "graph", "attributes", "relevant", "density",
        "context", and the priors by name. One that is not named is left out.
    noise : γN, which is added to the diagonal of the system.
    rounds : how many times a feature map is learned from the current prediction.
    balance : scales the correction for a class that takes more than its share of the scores.
    without : ingredients to leave out of the choice.
    """

    weights: Mapping[str, float] | None = None
    noise: float | None = None
    rounds: int = 3
    balance: float = 1.0
    without: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, weight in (self.weights or {}).items():
            require_number(f"The weight of {name!r}", weight, at_least=0)
        if self.weights is not None and not any(self.weights.values()):
            raise InputError("At least one ingredient needs a positive weight.")
        if self.noise is not None:
            require_number("noise", self.noise, at_least=0)
        require_number("rounds", self.rounds, at_least=0, at_most=100)
        require_number("balance", self.balance, at_least=0, at_most=2)
