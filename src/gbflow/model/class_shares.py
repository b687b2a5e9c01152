"""What the user, and the labels' own numbers, tell of the classes' sizes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gbflow.arrays import Array
from gbflow.errors import InputError, require_number, suggest
from gbflow.model import tuning

ROUNDING = 0.011  # shares typed as 0.33, 0.33 and 0.33 are meant to make 1


def picked_by_class(counts: Array) -> float:
    """From 0 to 1, how much the labels look like a few of each class, rather than a sample.

    Picked labels say nothing of the classes' sizes, and a sample says much.
    """
    uneven = 1 - np.median(counts) / counts.max()
    many = counts.mean() / tuning.PICKED_LABELS
    return float(np.exp(-(many**4) - (uneven / tuning.PICKED_UNEVENNESS) ** 2))


def shares_by_code(shares: Mapping[Any, float] | None, classes: Sequence[Any]) -> dict[int, float]:
    """The shares of those classes that have a label so far."""
    pairs = (
        (_code(name, classes), share) for name, share in ({} if shares is None else shares).items()
    )
    return {code: float(share) for code, share in pairs if code is not None}


def check_shares(shares: Any, classes: Sequence[Any]) -> None:
    if shares is None or not len(classes):  # before the first label there is nothing to share out
        return
    if not hasattr(shares, "items"):
        raise InputError(f"class_shares must be a dict such as {{'fraud': 0.02}}, not {shares!r}.")
    for name, share in shares.items():
        if _code(name, classes) is None:
            raise InputError(f"class_shares: no row is labelled {name!r}. {suggest(name, classes)}")
        require_number(f"class_shares: the share of {name!r}", share, above=0, at_most=1)
    by_code = shares_by_code(shares, classes)
    total, complete = sum(by_code.values()), len(by_code) == len(classes)
    if (complete and abs(total - 1) > ROUNDING) or (not complete and total >= 1):
        wanted = "1" if complete else "less than 1, to leave room for the other classes"
        raise InputError(f"class_shares add up to {total:g}. They must add up to {wanted}.")


def _code(name: Any, classes: Sequence[Any]) -> int | None:
    """A name may differ from its class in case, or in being text."""
    folded = {str(known).casefold(): code for code, known in enumerate(classes)}
    exact = {known: code for code, known in enumerate(classes)}
    return exact.get(name, folded.get(str(name).casefold()))
