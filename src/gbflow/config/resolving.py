"""From what the user wrote to a complete config: defaults, paths and sweeps."""

import os
import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import yaml

from gbflow.config.layout import PIPELINE
from gbflow.config.schema import Config, check, plain
from gbflow.errors import InputError, suggest
from gbflow.readers.raw import as_utf8, read_bytes

FILE_KEYS = ("table", "edges", "features")
FOLDER_KEYS = ("mirror", "suite_data")
MOST_SWEEP_POINTS = 10_000


def read_config(path: Path) -> Config:
    try:
        content = yaml.safe_load(as_utf8(path, read_bytes(path)))
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", error)
        raise InputError(f"{path}{place}: this is not valid YAML ({problem}).") from None
    if not isinstance(content, dict):
        raise InputError(f"{path} is not a config. `gbflow init` writes one.")
    return dict(plain(content))


def resolve(given: Mapping[str, Any], sources: Sequence[Path] = (), here: Path = Path()) -> Config:
    """The checked config, with the default's values where `given` has none.

    Snakemake would merge a user's experiments with the paper's; here they replace them.
    A relative path starts from the file among `sources` that names it, or else from `here`.
    """
    defaults = read_config(PIPELINE / "config.yaml")
    config = defaults | plain(given)
    try:
        if isinstance(config["experiments"], dict):
            config["experiments"] = {
                name: _amended(defaults["experiments"].get(name), experiment)
                for name, experiment in config["experiments"].items()
            }
        check(config)
        _anchor_paths(config, sources, here)
        config["experiments"] = {
            variant: expanded
            for name, experiment in config["experiments"].items()
            for variant, expanded in _expand(name, experiment).items()
        }
    except InputError as error:
        raise InputError(f"{sources[-1]}: {error}" if sources else str(error)) from None
    return config


def _amended(default: Any, changes: Any) -> Any:
    """An entry without data changes the paper's experiment of that name."""
    if default is None or not isinstance(changes, dict | None) or "data" in (changes or {}):
        return changes
    return deepcopy(default) | (changes or {})


def _anchor_paths(config: Config, sources: Sequence[Path], here: Path) -> None:
    written = [(source.absolute().parent, read_config(source)) for source in sources]

    def anchored(value: str, *keys: str) -> str:
        folders = [folder for folder, content in written if _at(content, keys) == value]
        return str(([here, *folders][-1] / Path(value).expanduser()).resolve())

    for key in FOLDER_KEYS:
        if config.get(key) and not config[key].startswith(("http://", "https://")):
            config[key] = anchored(config[key].removeprefix("file://"), key)
    for name, experiment in config["experiments"].items():
        data = experiment["data"]
        for key in data.keys() & FILE_KEYS:
            data[key] = anchored(data[key], "experiments", name, "data", key)


def with_relative_paths(data: Config, folder: Path) -> Config:
    """A resolved `data` section, as a config file in `folder` would have it."""
    return {
        key: os.path.relpath(value, folder) if key in FILE_KEYS else value
        for key, value in data.items()
    }


def _at(tree: Any, keys: Sequence[str]) -> Any:
    for key in keys:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


def _expand(name: str, experiment: Config) -> dict[str, Config]:
    """A sweep over the graph or a prior's values gives experiments; any other gives methods."""
    sweep = experiment.get("sweep", {})
    if prod(map(len, sweep.values())) > MOST_SWEEP_POINTS:
        raise InputError(f"experiments.{name}.sweep has over {MOST_SWEEP_POINTS:,} points.")
    inner = {key: values for key, values in sweep.items() if _varies_method(key)}
    outer = {key: values for key, values in sweep.items() if key not in inner}
    variants = {}
    for point in _points(outer):
        varied = _with(name, experiment, point)
        methods = {}
        for setting in _points(inner):
            for key, method in _methods(_with(name, varied, setting), setting).items():
                methods[key] = method
        suffix = "".join(f"-{key.rpartition('.')[2]}_{value}" for key, value in point.items())
        variants[name + re.sub(r"[^\w.-]", "_", suffix, flags=re.ASCII)] = {
            "graph": {},
            "priors": {},
            "kernel": {"type": "auto"},
            "gamma": None,
            "figures": {},
            "next_labels": 10,
            "predict": "evaluate" not in experiment,
            **{key: value for key, value in varied.items() if key != "sweep"},
            "title": experiment.get("title", name) + _label(point, " ({})"),
            "methods": methods,
        }
    return variants


def _varies_method(key: str) -> bool:
    return key == "gamma" or key.startswith("kernel") or key.endswith(".alpha")


def _points(sweep: Mapping[str, list[Any]]) -> list[Config]:
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


def _label(point: Config, form: str) -> str:
    settings = (f"{key.removeprefix('kernel.')}={value}" for key, value in point.items())
    return form.format(" ".join(settings)) if point else ""


def _with(name: str, experiment: Config, point: Config) -> Config:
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


def _methods(experiment: Config, setting: Config) -> dict[str, Config]:
    """Each method with its own kernel, gamma and priors spelt out."""
    priors = experiment.get("priors", {})
    methods = {}
    for name, method in experiment.get("methods", {"gbflow": {"priors": list(priors)}}).items():
        if "unsupervised" in method:
            methods[name] = {"title": name} | method
            continue
        # A method that sets its own kernel or gamma is not moved by a sweep over it.
        felt = {
            key: value
            for key, value in setting.items()
            for section, *rest in [key.split(".")]
            if (
                rest[0] in method.get("priors", ())
                if section == "priors"
                else section not in method
            )
        }
        methods[name + _label(felt, "[{}]")] = {
            "kernel": experiment.get("kernel", {"type": "auto"}),
            "gamma": experiment.get("gamma"),
            **method,
            "title": method.get("title", name) + _label(felt, " ({})"),
            "published": {} if felt else method.get("published", {}),
            "priors": features_of(priors, method.get("priors", ())),
        }
    return methods


def features_of(priors: Config, names: Sequence[str]) -> Config:
    """What a kernel needs to know of the named priors, beside their values."""
    return {name: {key: priors[name].get(key) for key in ("type", "alpha")} for name in names}
