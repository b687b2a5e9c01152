"""Progress of long loops. The library is silent unless a front end installs a display."""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")
Display = Callable[[Sequence[Any], str], Iterable[Any]]

display: ContextVar[Display | None] = ContextVar("display", default=None)


def track(items: Sequence[Item], description: str) -> Iterable[Item]:
    show = display.get()
    return show(items, description) if show else items
