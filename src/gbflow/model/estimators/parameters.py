"""Nested parameters, such as kernel__t, for kernels and recipes, which cannot be changed."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from gbflow.errors import InputError, suggest


def nested_parameters(name: str, value: Any) -> dict[str, Any]:
    """The parameters of `value` at every depth, with `name` and two underscores before each."""
    found = {}
    for key, inner in _own(value).items():
        found[f"{name}__{key}"] = inner
        found |= nested_parameters(f"{name}__{key}", inner)
    return found


def with_parameters(value: Any, changes: dict[str, Any]) -> Any:
    """A copy of `value` with these parameters, which may be nested."""
    own, nested = _own(value), dict[str, dict[str, Any]]()
    for path, new in changes.items():
        key, _, rest = path.partition("__")
        if key not in own:
            raise InputError(f"{value!r} has no parameter {key!r}. {suggest(key, own)}")
        if rest:
            nested.setdefault(key, {})[rest] = new
        else:
            own[key] = new
    inner = {key: with_parameters(own[key], more) for key, more in nested.items()}
    return replace(value, **own | inner)


def _own(value: Any) -> dict[str, Any]:
    if not is_dataclass(value) or isinstance(value, type):
        return {}
    return {field.name: getattr(value, field.name) for field in fields(value) if field.init}
