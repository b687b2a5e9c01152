"""Typed records to and from the trees of arrays and plain values that `hdf5` stores.

A record is a dataclass. Its type hints say how to rebuild each field, so a new field needs no
code here. It needs a default, which files from before that field will get. A record with
a layout of its own has the methods `state` and `from_state`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np

from gbflow.errors import InputError

_TAGGED: dict[str, type] = {}


class Tagged:
    """A record that is stored under its class's name, for a field that may hold any subclass.

    The names of a subclass and its fields are part of the format of saved models.
    """

    def __init_subclass__(cls) -> None:
        _TAGGED[cls.__name__] = cls


def to_tree(value: Any, in_tagged: bool = False) -> Any:
    """Format 1 also tags the tuples that stand in a tagged record, or hold one."""
    if hasattr(value, "from_state"):
        return value.state()
    if is_dataclass(value):
        tagged = isinstance(value, Tagged)
        tree = {f.name: to_tree(getattr(value, f.name), tagged) for f in fields(value) if f.init}
        return {type(value).__name__: tree} if tagged else tree
    if isinstance(value, tuple) and (in_tagged or (value and isinstance(value[0], Tagged))):
        return {"tuple": {str(place): to_tree(item, True) for place, item in enumerate(value)}}
    if isinstance(value, Mapping):
        return {key: to_tree(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [inner if isinstance(inner, str) else to_tree(inner) for inner in value]
    if isinstance(value, Enum):
        return value.value
    return value.item() if isinstance(value, np.generic) else value


def from_tree(kind: Any, tree: Any) -> Any:
    """`tree` as the type `kind`. Keys that the type no longer has are passed over."""
    origin, arguments = get_origin(kind), get_args(kind)
    if tree is None:
        return None
    if origin in (Union, UnionType):
        kinds = [argument for argument in arguments if argument is not NoneType]
        if is_dataclass(kinds[0]) and not tree:  # how format 1 stores a missing spectrum
            return None
        return from_tree(kinds[0], tree) if len(kinds) == 1 else tree
    if origin is tuple and isinstance(tree, dict):
        tree = [tree["tuple"][str(place)] for place in range(len(tree["tuple"]))]
    if origin is tuple and ... not in arguments:
        return tuple(map(from_tree, arguments, tree))
    if origin in (list, tuple, Sequence):
        items = tree if arguments[0] is str else [from_tree(arguments[0], item) for item in tree]
        return tuple(items) if origin is tuple else items
    if origin in (dict, Mapping):
        return {key: from_tree(arguments[1], inner) for key, inner in tree.items()}
    return _instance(kind, tree) if isinstance(kind, type) else tree


def _instance(kind: type, tree: Any) -> Any:
    if hasattr(kind, "from_state"):
        return kind.from_state(tree)
    if issubclass(kind, Tagged):
        ((name, parts),) = tree.items()
        if name not in _TAGGED:
            raise InputError(
                f"The model encodes its columns with {name!r}. Upgrade gbflow to use it."
            )
        # An unknown field is not passed over here: without it the coordinates would be wrong.
        hints = get_type_hints(_TAGGED[name])
        return _TAGGED[name](**{key: from_tree(hints[key], part) for key, part in parts.items()})
    if is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{name: from_tree(hints[name], tree[name]) for name in hints if name in tree})
    return kind(tree) if issubclass(kind, Enum) else tree
