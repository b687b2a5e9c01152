"""From flags to the config of one experiment."""

import re
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from gbflow.config.keys import GRAPH_SHAPES
from gbflow.config.plan import ExperimentPlan
from gbflow.config.resolving import read_config, resolve
from gbflow.config.schema import RESERVED_NAMES, Config
from gbflow.errors import InputError

DATA_FLAGS = (
    *("table", "label", "id", "edges", "features", "ignore", "numeric", "categorical"),
    *("unlabeled", "exact_classes", "header", "sheet", "separator", "encoding", "decimal"),
    *("dates", "scale"),
)
KERNEL_OF_FLAG = {
    "t": "diffusion",
    "epsilon": "spline",
    "s": "spline",
    "coefficients": "polynomial",
}


def config_from(flags: Namespace) -> Config:
    """The flags, over the one experiment of --config if that is given."""

    def given(names: Iterable[str]) -> Config:
        return {name: getattr(flags, name) for name in names if getattr(flags, name) is not None}

    config = read_config(flags.config) if getattr(flags, "config", None) else {}
    if config:
        experiments = resolve(config, [flags.config])["experiments"]
        if len(experiments) != 1:
            raise InputError(
                f"{flags.config} has {len(experiments)} experiments. Use `gbflow run`."
            )
        ((name, experiment),) = config["experiments"].items()
    elif flags.table is None or flags.label is None:
        raise InputError(
            f"Name a table and its label column: gbflow {flags.command} data.csv --label species"
        )
    else:
        name, experiment = _name_for(flags.table), {}
    experiment = experiment | given(["gamma", "next_labels"])
    experiment["data"] = experiment.get("data", {}) | given(DATA_FLAGS)
    graph = experiment.get("graph", {})
    if given(GRAPH_SHAPES):
        graph = {key: value for key, value in graph.items() if key not in GRAPH_SHAPES}
    experiment["graph"] = graph | given([*GRAPH_SHAPES, "laplacian"])
    options = given(KERNEL_OF_FLAG)
    if kind := flags.kernel or next((KERNEL_OF_FLAG[flag] for flag in options), None):
        experiment["kernel"] = {"type": kind} | ({"t": 10} if kind == "diffusion" else {}) | options
    experiment["priors"] = experiment.get("priors", {}) | _priors(flags)
    return config | given(["seed"]) | {"experiments": {name: experiment}}


def plan_for(config: Config, flags: Namespace) -> ExperimentPlan:
    source = getattr(flags, "config", None)
    resolved = resolve(config, [source] if source else [])
    return ExperimentPlan(next(iter(resolved["experiments"])), resolved)


def _priors(flags: Namespace) -> Config:
    priors: Config = {}
    for kind, columns in (("column", flags.prior), ("similarity", flags.similarity)):
        for column in columns or ():
            name = f"{kind}_{_identifier(column)}"
            priors[f"{name}_{len(priors)}" if name in priors else name] = {
                "type": kind,
                "column": column,
            }
    if flags.cut:
        priors["cut"] = {"type": "spectral_cut", "threshold": flags.cut}
    if flags.clusters is not None:
        priors["clusters"] = {"type": "clusters", "groups": flags.clusters}
    return priors


def _identifier(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40]


def _name_for(table: str) -> str:
    name = _identifier(Path(table).name.partition(".")[0])
    return name if name and name not in RESERVED_NAMES else "data"
