"""Fitted encodings as trees of arrays and plain values, so that saving them needs no pickle."""

from dataclasses import fields
from typing import Any

from gbflow.errors import InputError

_CLASSES: dict[str, type["Stored"]] = {}


class Stored:
    """A dataclass of arrays, plain values, and others of its kind, alone or in tuples.

    The names of a subclass and its fields are part of the format of saved models.
    """

    def __init_subclass__(cls) -> None:
        _CLASSES[cls.__name__] = cls


def to_tree(value: Any) -> Any:
    if isinstance(value, tuple):
        return {"tuple": {str(place): to_tree(item) for place, item in enumerate(value)}}
    if isinstance(value, Stored):
        parts = {field.name: getattr(value, field.name) for field in fields(value)}  # type: ignore[arg-type]
        return {type(value).__name__: {name: to_tree(part) for name, part in parts.items()}}
    return value


def from_tree(tree: Any) -> Any:
    if not isinstance(tree, dict):
        return tree
    ((name, parts),) = tree.items()
    if name == "tuple":
        return tuple(from_tree(parts[str(place)]) for place in range(len(parts)))
    if name not in _CLASSES:
        raise InputError(f"The model encodes its columns with {name!r}. Upgrade gbflow to use it.")
    return _CLASSES[name](**{field: from_tree(part) for field, part in parts.items()})
