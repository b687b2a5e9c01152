"""Checking a config: against the schema, then for keys that do not go together."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from gbflow.data.readers.options import OPTIONS
from gbflow.errors import InputError, suggest
from gbflow.model.default.ingredients import NAMES
from gbflow.runs.config.kernel_types import KERNELS, kernel_keys
from gbflow.runs.config.keys import GRAPH_SHAPES
from gbflow.runs.config.layout import own_yaml
from gbflow.runs.config.parameters import BOOLEAN, COLUMN, Parameter, Schema
from gbflow.runs.config.prior_types import PRIORS, prior_keys
from gbflow.runs.config.types import Unchecked

KeysOf = Callable[[str], Mapping[str, Parameter]]

OPTION_SCHEMAS: dict[str, Schema] = {
    "file": {"type": "string", "minLength": 1},
    "column": COLUMN,
    "columns": {"type": "array", "items": COLUMN},
    "text": {"type": "string"},
    "texts": {"type": "array", "items": {"type": ["string", "number"]}},
    "switch": BOOLEAN,
    "boolean": BOOLEAN,
}
RESERVED_NAMES = ("work", "logs", "tables", "figures", "benchmark")
EXPONENT_FORM = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+")
TEXT_KEYS = (
    *("data", "title", "caption", "note", "column", "mirror", "suite_data"),
    *("answers", "by", "classes", "rename"),
)


@cache
def _validator() -> Draft202012Validator:
    schema = own_yaml("workflow/schemas/config.schema.yaml")
    schema["$defs"]["data"]["additionalProperties"] = False
    schema["$defs"]["data"]["properties"] |= {
        key: {"enum": list(option.choices)} if option.choices else OPTION_SCHEMAS[option.type]
        for key, option in OPTIONS.items()
    }
    schema["$defs"]["kernel"] |= _typed(KERNELS, kernel_keys)
    schema["$defs"]["prior"] |= _typed(PRIORS, prior_keys)
    return Draft202012Validator(schema)


def _typed(kinds: Iterable[str], keys_of: KeysOf) -> Schema:
    """The schema of a section whose `type` decides on its other keys."""
    schemas = {kind: {key: p.schema for key, p in keys_of(kind).items()} for kind in kinds}
    known = {key: True for keys in schemas.values() for key in keys}
    return {
        "additionalProperties": False,
        "properties": {"type": {"enum": list(schemas)}, **known},
        "allOf": [
            {"if": {"properties": {"type": {"const": kind}}}, "then": {"properties": keys}}
            for kind, keys in schemas.items()
        ],
    }


def plain(value: Any, place: str = "config", numeric: bool = True) -> Any:
    """Dictionaries with text keys, and 1e-4 as a number, which YAML 1.1 reads as text."""
    if isinstance(value, Mapping):
        return {
            str(key): plain(inner, f"{place}.{key}", numeric and key not in TEXT_KEYS)
            for key, inner in value.items()
        }
    if isinstance(value, list | tuple):
        return [plain(inner, place, numeric) for inner in value]
    if numeric and isinstance(value, str) and EXPONENT_FORM.fullmatch(value):
        value = float(value)
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{place.removeprefix('config.')} must be a finite number.")
    return value


def check(config: Unchecked) -> None:
    errors = list(_validator().iter_errors(config))
    # A misspelt key also shows as a missing one; the misspelling is the better message.
    unknown = [error for error in errors if error.validator == "additionalProperties"]
    if error := best_match(unknown or errors):
        place = ".".join(map(str, error.absolute_path)) or "the top level"
        if unknown:
            known = error.schema["properties"]
            key = next(key for key in error.instance if key not in known)
            raise InputError(f"Unknown key {key!r} at {place}. {suggest(key, known)}")
        if error.validator == "pattern":
            raise InputError(
                f"At {place}: {error.instance!r} is not {error.schema['description']}."
            )
        raise InputError(f"At {place}: {error.message}. See docs/configuration.md.")
    for name, experiment in config["experiments"].items():
        if name in RESERVED_NAMES:
            raise InputError(f"results/{name} is taken. Give the experiment another name.")
        _check_experiment(f"experiments.{name}", experiment)


def _check_experiment(place: str, experiment: Unchecked) -> None:
    data, priors = experiment["data"], experiment.get("priors", {})
    if "dataset" in data:
        _check_keys(f"{place}.data", data, "a built-in data set", ("dataset",), ("scale",))
    elif not {"table", "label"} <= data.keys():
        raise InputError(f"{place}.data needs 'table' and 'label', or else 'dataset'.")
    shapes = [key for key in GRAPH_SHAPES if key in experiment.get("graph", {})]
    if len(shapes) + ("edges" in data) > 1:
        given = " and ".join(shapes + ["edges"] * ("edges" in data))
        raise InputError(f"{place}: {given} each define the graph. Keep one.")
    for name, prior in priors.items():
        _check_typed(f"{place}.priors.{name}", prior, prior_keys)
        if name in NAMES:
            raise InputError(f"{place}.priors: {name!r} is taken. Give the prior another name.")
    methods = {f"{place}.methods.{n}": m for n, m in experiment.get("methods", {}).items()}
    for where, owner in {place: experiment, **methods}.items():
        if kernel := owner.get("kernel"):
            _check_typed(f"{where}.kernel", kernel, kernel_keys)
            named = [*kernel.get("weights", ()), *kernel.get("without", ())]
            _check_names(f"{where}.kernel", "ingredient", named, [*NAMES, *priors])
    partitions = [name for name, prior in priors.items() if not PRIORS[prior["type"]].measured]
    for where, method in methods.items():
        _check_names(where, "prior", method.get("priors", ()), priors)
        if "unsupervised" in method:
            _check_names(where, "partition", [method["unsupervised"]], partitions)
    for name, figure in experiment.get("figures", {}).items():
        where = f"{place}.figures.{name}"
        if "subdivide" in figure:
            _check_names(where, "partition", [figure["subdivide"]], partitions)
        for panel in figure["panels"]:
            _check_names(where, "prior", panel.get("priors", ()), priors)
            if panel["show"] == "prior" and len(panel.get("priors", ())) != 1:
                raise InputError(f"{where}: a panel that shows a prior names exactly one.")
    if "sweep" in experiment and "evaluate" not in experiment:
        raise InputError(f"{place}: a sweep is scored by trials. Add an 'evaluate' section.")


def _check_typed(place: str, section: Unchecked, keys_of: KeysOf) -> None:
    keys = keys_of(section["type"])
    needed = [key for key, parameter in keys.items() if parameter.needed]
    _check_keys(place, section, f"type {section['type']!r}", ("type", *needed), keys)


def _check_keys(
    place: str, section: Unchecked, what: str, needed: Iterable[str], optional: Iterable[str]
) -> None:
    for key in sorted(section.keys() - {*needed, *optional}):
        raise InputError(f"{place}: {key!r} does not apply to {what}. Remove it.")
    for key in sorted(set(needed) - section.keys()):
        raise InputError(f"{place}: {what} needs {key!r}.")


def _check_names(place: str, what: str, names: Iterable[str], known: Iterable[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{place}: there is no {what} {name!r}. {suggest(name, known)}")
