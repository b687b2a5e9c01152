"""Spelling an experiment out: its defaults, its methods and the points of its sweep."""

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from itertools import product
from math import prod
from typing import Any

from gbflow.errors import InputError, suggest
from gbflow.runs.config.paths import FILE_KEYS
from gbflow.runs.config.schema import check
from gbflow.runs.config.types import Feature, PriorSpec, Unchecked

MOST_SWEEP_POINTS = 10_000


def expand(name: str, experiment: Unchecked) -> dict[str, Unchecked]:
    """A sweep over the graph or a prior's values gives experiments; any other gives methods."""
    sweep = experiment.get("sweep", {})
    if prod(map(len, sweep.values())) > MOST_SWEEP_POINTS:
        raise InputError(f"experiments.{name}.sweep has over {MOST_SWEEP_POINTS:,} points.")
    inner = {key: values for key, values in sweep.items() if _varies_method(key)}
    outer = {key: values for key, values in sweep.items() if key not in inner}
    variants = {}
    for point in _points(outer):
        varied = _with(name, experiment, point)
        methods: dict[str, Unchecked] = {}
        for setting in _points(inner):
            methods |= _methods(_with(name, varied, setting), setting)
        suffix = "".join(f"-{key.rpartition('.')[2]}_{value}" for key, value in point.items())
        variants[name + re.sub(r"[^\w.-]", "_", suffix, flags=re.ASCII)] = {
            "graph": {},
            "priors": {},
            "kernel": {"type": "auto"},
            "gamma": None,
            "figures": {},
            "next_labels": 10,
            "predict": "evaluate" not in experiment or bool({"promise", "find"} & set(experiment)),
            **{key: value for key, value in varied.items() if key != "sweep"},
            "title": experiment.get("title", name) + _label(point, " ({})"),
            "methods": methods,
        }
    return variants


def _varies_method(key: str) -> bool:
    return key == "gamma" or key.startswith("kernel") or key.endswith(".alpha")


def _points(sweep: Mapping[str, list[Any]]) -> list[Unchecked]:
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


def _label(point: Unchecked, form: str) -> str:
    settings = (f"{key.removeprefix('kernel.')}={value}" for key, value in point.items())
    return form.format(" ".join(settings)) if point else ""


def _with(name: str, experiment: Unchecked, point: Unchecked) -> Unchecked:
    varied = deepcopy(experiment)
    for key, value in point.items():
        *parents, last = parts = key.split(".")
        sections = ("gamma", "kernel", "graph", "priors", "data")
        if parts[0] not in sections or last in FILE_KEYS:
            hint = suggest(parts[0], sections)
            raise InputError(f"experiments.{name}.sweep cannot vary {key!r}. {hint}")
        section: Any = varied
        for parent in parents:
            section = section.setdefault(parent, {"type": "auto"} if parent == "kernel" else {})
            if not isinstance(section, dict):
                raise InputError(f"experiments.{name}.sweep: {key!r} is not a key.")
        section[last] = value
    if point:
        check({"experiments": {name: varied}})
    return varied


def _methods(experiment: Unchecked, setting: Unchecked) -> dict[str, Unchecked]:
    """Each method with its own kernel, gamma and priors spelt out."""
    priors = experiment.get("priors", {})
    methods = {}
    for name, method in experiment.get("methods", {"gbflow": {"priors": list(priors)}}).items():
        if "unsupervised" in method:
            methods[name] = {"title": name} | method
            continue
        swept = {key: value for key, value in setting.items() if _applies_to(method, key)}
        methods[name + _label(swept, "[{}]")] = {
            "kernel": experiment.get("kernel", {"type": "auto"}),
            "gamma": experiment.get("gamma"),
            **method,
            "title": method.get("title", name) + _label(swept, " ({})"),
            "published": {} if swept else method.get("published", {}),
            "priors": features_of(priors, method.get("priors", ())),
        }
    return methods


def _applies_to(method: Unchecked, key: str) -> bool:
    """A method that sets its own kernel or gamma is not moved by a sweep over it."""
    section, *rest = key.split(".")
    return rest[0] in method.get("priors", ()) if section == "priors" else section not in method


def features_of(priors: Mapping[str, PriorSpec], names: Sequence[str]) -> dict[str, Feature]:
    return {
        name: Feature(type=priors[name]["type"], alpha=priors[name].get("alpha")) for name in names
    }
