"""From what the user wrote to a complete, checked config."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any, cast

from gbflow.errors import InputError
from gbflow.runs.config.layout import own_yaml
from gbflow.runs.config.paths import from_here, is_path, places_of_paths
from gbflow.runs.config.schema import check, plain
from gbflow.runs.config.sweeps import expand
from gbflow.runs.config.types import Config, Unchecked
from gbflow.runs.config.yaml_file import read_config


def resolve(
    given: Mapping[str, Any],
    sources: Sequence[Path] = (),
    typed: Mapping[str, Any] | None = None,
    typed_in: Path = Path(),
) -> Config:
    """The checked config, with the default's values where `given` has none.

    Snakemake would merge a user's experiments with the paper's; here they replace them.
    A relative path starts from the file among `sources` that names it. One that was
    `typed` on the command line starts from `typed_in`, and any other from the working directory.
    """
    written = [(source.parent, read_config(source)) for source in sources]
    config = _defaults() | plain(given)
    try:
        if isinstance(config["experiments"], dict):
            config["experiments"] = {
                name: amended(name, experiment)
                for name, experiment in config["experiments"].items()
            }
        check(config)
        for _, content in written:
            _keep_first_ids(config, content)
        _anchor_paths(config, [*written, (typed_in, typed)])
        config["experiments"] = {
            variant: expanded
            for name, experiment in config["experiments"].items()
            for variant, expanded in expand(name, experiment).items()
        }
    except InputError as error:
        raise InputError(f"{sources[-1]}: {error}" if sources else str(error)) from None
    return cast(Config, config)


@cache
def _defaults() -> Unchecked:
    return dict(plain(own_yaml("config.yaml")))


def amended(name: str, changes: Any) -> Any:
    """An entry without data changes the paper's experiment of that name."""
    default = _defaults()["experiments"].get(name)
    if default is None or not isinstance(changes, dict | None) or "data" in (changes or {}):
        return deepcopy(changes)
    return deepcopy(default) | (changes or {})


def _keep_first_ids(config: Unchecked, written: Unchecked) -> None:
    """The first release guessed no ids. Its model.yaml alone has these keys and no others."""
    if written.keys() == {"seed", "source", "experiments"}:
        for name, experiment in config["experiments"].items():
            keys = set(_at(written, ["experiments", name]) or ()) - {"kernel", "gamma"}
            if keys == {"data", "graph", "priors"} and "table" in experiment["data"]:
                experiment["data"].setdefault("guess_id", False)


def _anchor_paths(config: Unchecked, written: Sequence[tuple[Path, object]]) -> None:
    for section, keys in places_of_paths(config):
        path = section[keys[-1]]
        folders = [folder for folder, content in written if _at(content, keys) == path]
        if is_path(keys[-1], found := from_here(path, [Path(), *folders][-1])):
            section[keys[-1]] = found


def _at(tree: Any, keys: Sequence[str | int]) -> Any:
    for key in keys:
        if isinstance(key, int):  # flags add to a list, and never move its entries
            tree = dict(enumerate(tree if isinstance(tree, list) else [tree]))
        tree = tree.get(key) if isinstance(tree, Mapping) else None
    return tree
