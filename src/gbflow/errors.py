"""What gbflow raises, and how it warns."""

import difflib
import warnings
from collections.abc import Iterable
from contextvars import ContextVar
from math import inf, isfinite
from numbers import Real

# On a worker thread, warnings wait here, to be told in an order that does not depend on chance.
held_warnings: ContextVar[list[str] | None] = ContextVar("held_warnings", default=None)


class GBFlowError(Exception):
    """A failure with a message meant for the user: the cause and the remedy.

    Examples
    --------
    >>> from gbflow import GBFlowError, InputError
    >>> issubclass(InputError, GBFlowError)
    True
    """


class InputError(GBFlowError, ValueError):
    """Data, a parameter or a file that cannot be used.

    Examples
    --------
    >>> from gbflow import InputError, Spline
    >>> try:
    ...     Spline(epsilon=0)
    ... except InputError as error:
    ...     print(error)
    The spline's epsilon must be a finite number above 0, not 0.
    """


class ConvergenceError(GBFlowError, ArithmeticError):
    """An iterative method could not reach the tolerance asked for.

    Examples
    --------
    >>> from gbflow import ConvergenceError, Diffusion, Graph
    >>> try:
    ...     Diffusion(1).columns(Graph([[0, 1], [1, 0]], solver="sparse"), [0], tol=1e-30)
    ... except ConvergenceError as error:
    ...     print(str(error).split(". ")[-1])
    Raise tol.
    """


class GBFlowWarning(UserWarning):
    """The result stands, but the user should know this about it.

    Examples
    --------
    >>> import warnings
    >>> from gbflow import GBFlowWarning, Graph, spectral_cut
    >>> with warnings.catch_warnings(record=True, action="always", category=GBFlowWarning) as told:
    ...     sides = spectral_cut(Graph([[0, 0], [0, 0]]))
    >>> print(told[0].message)
    The graph has 2 components, of sizes 1, 1. The spectral cut runs between them.
    """


def warn(message: str) -> None:
    if (held := held_warnings.get()) is None:
        warnings.warn(message, GBFlowWarning, stacklevel=3)
    else:
        held.append(message)


def suggest(name: object, known: Iterable[object]) -> str:
    """A sentence with the near match for a misspelt name, or else the choices."""
    choices = {str(choice).casefold(): str(choice) for choice in known}
    close = difflib.get_close_matches(str(name).casefold(), choices, n=1, cutoff=0.7)
    if close:
        return f"Did you mean {choices[close[0]]!r}?"
    return f"Choose from: {listing(choices.values(), 12)}." if choices else "None is defined."


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items, comma-separated."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def require_number(
    name: str,
    value: object,
    *,
    above: float = -inf,
    at_least: float = -inf,
    at_most: float = inf,
) -> None:
    if isinstance(value, Real):
        number = float(value)
        if isfinite(number) and number > above and at_least <= number <= at_most:
            return
    bounds = {"above": above, "at least": at_least, "at most": at_most}
    wanted = " and".join(f" {word} {bound:g}" for word, bound in bounds.items() if isfinite(bound))
    raise InputError(f"{name} must be a finite number{wanted}, not {value!r}.")
