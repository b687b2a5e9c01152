"""What gbflow raises, and how it warns."""

import difflib
import warnings
from collections.abc import Iterable
from math import inf, isfinite
from numbers import Real


class GBFlowError(Exception):
    """A failure with a message meant for the user: the cause and the remedy."""


class InputError(GBFlowError, ValueError):
    """Data, a parameter or a file that cannot be used."""


class ConvergenceError(GBFlowError, ArithmeticError):
    """An iterative method could not reach the tolerance asked for."""


class GBFlowWarning(UserWarning):
    """The result stands, but the user should know this about it."""


def warn(message: str) -> None:
    warnings.warn(message, GBFlowWarning, stacklevel=3)


def suggest(name: object, known: Iterable[object]) -> str:
    """A sentence with the near match for a misspelt name, or else the choices."""
    choices = {str(choice).casefold(): str(choice) for choice in known}
    close = difflib.get_close_matches(str(name).casefold(), choices, n=1)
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
