"""Typed records to and from the trees of arrays and plain values that `hdf5` stores.

A record is a dataclass. Its type hints say how to rebuild each field, so a new field needs no
code here. It needs a default, which files from before that field will get.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np


def to_tree(value: Any) -> Any:
    if hasattr(value, "from_state"):
        return value.state()
    if is_dataclass(value):
        return {f.name: to_tree(getattr(value, f.name)) for f in fields(value) if f.init}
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
    if is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{name: from_tree(hints[name], tree[name]) for name in hints if name in tree})
    return kind(tree) if issubclass(kind, Enum) else tree
