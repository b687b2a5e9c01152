"""From flags to the config of one experiment."""

import re
from argparse import Namespace
from collections.abc import Iterable

from gbflow.data.readers.options import OPTIONS
from gbflow.errors import InputError, listing
from gbflow.runs.config.kernel_types import KERNELS
from gbflow.runs.config.keys import GRAPH_SHAPES
from gbflow.runs.config.parts import folder_of, is_in_parts
from gbflow.runs.config.parts_plan import PartsPlan
from gbflow.runs.config.paths import brought_by
from gbflow.runs.config.plan import ExperimentPlan
from gbflow.runs.config.prior_types import PRIORS
from gbflow.runs.config.resolving import amended, resolve
from gbflow.runs.config.schema import RESERVED_NAMES
from gbflow.runs.config.types import Unchecked
from gbflow.runs.config.yaml_file import read_config


def config_from(flags: Namespace) -> Unchecked:
    """The flags, over the one experiment of --config if that is given."""

    def given(names: Iterable[str]) -> Unchecked:
        return {name: getattr(flags, name) for name in names if getattr(flags, name) is not None}

    config = read_config(flags.config) if getattr(flags, "config", None) else {}
    if config:
        experiments = resolve(config, [flags.config])["experiments"]
        if len(experiments) != 1:
            raise InputError(
                f"{flags.config} has {len(experiments)} experiments. Use `gbflow run`."
            )
        ((name, experiment),) = config["experiments"].items()
        experiment = amended(name, experiment)
    elif flags.table is None or flags.label is None:
        raise InputError(
            f"Name a table and its label column: gbflow {flags.command} data.csv --label species"
        )
    else:
        name, experiment = _name_for(flags.table), {}
    experiment = experiment | given(
        ["gamma", "next_labels", "audit", "by", "classes", "promise", "find"]
    )
    if flags.answers:
        experiment["answers"] = brought_by(experiment) + flags.answers
    if flags.rename:
        experiment["rename"] = experiment.get("rename", {}) | dict(flags.rename)
    if flags.class_share:
        experiment["class_shares"] = experiment.get("class_shares", {}) | dict(flags.class_share)
    experiment["data"] = experiment.get("data", {}) | given(OPTIONS)
    if experiment["data"].get("several") and flags.label:
        experiment["data"]["label"] = ",".join(flags.labels)
    graph = experiment.get("graph", {})
    if given(GRAPH_SHAPES):
        graph = {key: value for key, value in graph.items() if key not in GRAPH_SHAPES}
    experiment["graph"] = graph | given([*GRAPH_SHAPES, "laplacian"])
    kernel_of_flag = {
        flag: kind
        for kind, kernel in KERNELS.items()
        for flag, parameter in kernel.parameters.items()
        if parameter.flag
    }
    options = given(kernel_of_flag)
    if kind := flags.kernel or next((kernel_of_flag[flag] for flag in options), None):
        defaults = {
            name: parameter.flag_default
            for name, parameter in KERNELS[kind].parameters.items()
            if parameter.flag_default is not None
        }
        experiment["kernel"] = {"type": kind} | defaults | options
    _add_priors(experiment, _priors(flags))
    return config | given(["seed"]) | {"experiments": {name: experiment}}


def plan_for(config: Unchecked, flags: Namespace) -> ExperimentPlan:
    source = getattr(flags, "config", None)
    resolved = resolve(config, [source] if source else [])
    name, experiment = next(iter(resolved["experiments"].items()))
    table = experiment["data"].get("table")
    plan = (PartsPlan if table and is_in_parts(table) else ExperimentPlan)(name, resolved)
    plan.require_inputs()
    if isinstance(plan, PartsPlan) and flags.command != "init":
        raise InputError(
            f"{table} is a table in parts, which needs the workflow. Name one file, or pass the "
            "same arguments to `gbflow init` and then start `gbflow run gbflow.yaml`."
        )
    return plan


def _priors(flags: Namespace) -> Unchecked:
    priors: Unchecked = {}
    for kind, prior in PRIORS.items():
        if not prior.flag or (given := getattr(flags, prior.flag.name)) is None:
            continue
        if not isinstance(given, list):
            priors[prior.flag.name] = {"type": kind, prior.flag.sets: given}
            continue
        for value in given:
            name = f"{kind}_{_identifier(value)}"
            name = f"{name}_{len(priors)}" if name in priors else name
            priors[name] = {"type": kind, prior.flag.sets: value}
    return priors


def _add_priors(experiment: Unchecked, priors: Unchecked) -> None:
    """Priors from flags must reach the model, which a config may have closed to new ones."""
    experiment["priors"] = experiment.get("priors", {}) | priors
    methods = [m for m in experiment.get("methods", {}).values() if "unsupervised" not in m]
    for method in methods[:1]:  # the one that predicts
        method["priors"] = list(dict.fromkeys([*method.get("priors", ()), *priors]))
    kernels = [owner["kernel"] for owner in (*methods[:1], experiment) if "kernel" in owner]
    weights = kernels[0].get("weights") if kernels else None
    if weights and (unused := [name for name in priors if not weights.get(name)]):
        raise InputError(
            f"The config fixes the model's weights, and they leave out {listing(unused)}. "
            "Add --kernel auto to choose the weights again, with the new priors among them."
        )


def _identifier(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:40]


def _name_for(table: str) -> str:
    name = _identifier(folder_of(table).name.partition(".")[0])
    return name if name and name not in RESERVED_NAMES else "data"
