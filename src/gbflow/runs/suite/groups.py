"""The suite's groups of data sets, and how each is drawn and scored."""

from dataclasses import dataclass
from typing import Literal

ACCURACY, MACRO_F1 = "accuracy", "macro F1"


@dataclass(frozen=True)
class Group:
    name: str
    title: str
    kind: Literal["table", "text", "cells", "network"]
    trials: int
    score: str = ACCURACY  # the one that leads; both are reported
    budgets: tuple[int, ...] = (1, 3, 5, 10)  # labels a class
    hides_half: bool = True  # of a class too small for the budget


TABLES = Group("tables", "The ten tables", "table", 20)
RARE = Group("rare classes", "Tables with a rare class", "table", 10, MACRO_F1)
MIXED = Group("mixed tables", "Tables of numbers and categories", "table", 10, MACRO_F1)
TEXT = Group("text", "Text", "text", 5)
LANGUAGES = Group("languages", "Russian and Arabic", "text", 5)
CELLS = Group("cells", "Single cells", "cells", 5)
NETWORKS = Group("networks", "Five networks", "network", 3, budgets=(3, 5, 20))
CITATIONS = Group("citations", "Citation networks", "network", 20, budgets=(1, 3, 5, 20))
LINKS = Group("links", "Citation networks, by links alone", "network", 20, budgets=(1, 3, 5, 20))
EMAIL = Group("email", "An email network, by links alone", "network", 5, budgets=(1, 3))
DEVELOPMENT = Group("development", "Further tables", "table", 20, hides_half=False)
HELD_OUT = Group("held out", "Held-out tables", "table", 20, hides_half=False)

GROUPS = (
    *(TABLES, RARE, MIXED, TEXT, LANGUAGES, CELLS),
    *(NETWORKS, CITATIONS, LINKS, EMAIL, DEVELOPMENT, HELD_OUT),
)
