"""The priors that a config or a flag can name.

An entry here is all that the schema, the flags and the workflow need to know of a prior.
Functions are given by name, so that `gbflow --help` need not import them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from gbflow.runs.config.parameters import (
    COLUMN,
    COUNT,
    NOT_NEGATIVE,
    NUMBER,
    POSITIVE,
    VECTOR,
    Parameter,
)

THRESHOLDS = ["median", "mean", "zero", "ncut"]
THRESHOLD = Parameter({"anyOf": [{"enum": THRESHOLDS}, NUMBER]})
GROUPS = Parameter({"type": "integer", "minimum": 2, "maximum": 1000}, needed=True)
DECAY = Parameter(POSITIVE, needed=True)


@dataclass(frozen=True)
class Flag:
    """The flag that adds a prior of some type."""

    name: str
    sets: str  # the parameter that takes the flag's value
    help: str
    grammar: Mapping[str, Any]  # for argparse


@dataclass(frozen=True)
class PriorType:
    source: Literal["graph", "points", "column"]  # what its values are made from
    maker: str  # "module:function", called with the source and the parameters
    parameters: Mapping[str, Parameter]
    measured: bool = False  # its values are quantities; otherwise they name groups
    seeded: bool = False  # the function takes the run's seed
    flag: Flag | None = None


EACH_COLUMN = {"action": "append", "metavar": "COLUMN"}

PRIORS = {
    "column": PriorType(
        "column",
        "numpy:asarray",
        {"column": Parameter(COLUMN, needed=True)},
        flag=Flag("prior", "column", "a column of known groups", EACH_COLUMN),
    ),
    "similarity": PriorType(
        "column",
        "numpy:asarray",
        {"column": Parameter(COLUMN, needed=True)},
        measured=True,
        flag=Flag("similarity", "column", "a numeric column as a feature", EACH_COLUMN),
    ),
    "spectral_cut": PriorType(
        "graph",
        "gbflow.method.priors:spectral_cut",
        {"threshold": THRESHOLD},
        flag=Flag(
            "cut",
            "threshold",
            "a spectral cut (default: ncut)",
            {"nargs": "?", "const": "ncut", "choices": THRESHOLDS},
        ),
    ),
    "spectral_clusters": PriorType(
        "graph", "gbflow.method.priors:spectral_clusters", {"groups": GROUPS}, seeded=True
    ),
    "clusters": PriorType(
        "points",
        "gbflow.method.priors:cluster",
        {
            "groups": GROUPS,
            "method": Parameter({"enum": ["kmeans", "gaussian_mixture", "agglomerative"]}),
        },
        seeded=True,
        flag=Flag("clusters", "groups", "a k-means clustering", {"type": int, "metavar": "GROUPS"}),
    ),
    "split": PriorType(
        "points",
        "gbflow.method.priors:split",
        {"axis": Parameter(COUNT, needed=True), "threshold": THRESHOLD},
    ),
    "circle": PriorType(
        "points",
        "gbflow.method.priors:circle_prior",
        {
            "radius": Parameter(NOT_NEGATIVE, needed=True),
            "decay": DECAY,
            "centre": Parameter(VECTOR),
        },
        measured=True,
    ),
    "line": PriorType(
        "points",
        "gbflow.method.priors:line_prior",
        {"normal": Parameter(VECTOR, needed=True), "decay": DECAY, "offset": Parameter(NUMBER)},
        measured=True,
    ),
}


def prior_keys(kind: str) -> dict[str, Parameter]:
    """A type's own parameters, and the strength of the kernel made from it."""
    return {**PRIORS[kind].parameters, "alpha": Parameter(NUMBER)}
