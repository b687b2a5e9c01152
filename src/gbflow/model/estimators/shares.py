"""What a user knows of the classes' sizes, from their names to their codes."""

from collections.abc import Mapping, Sequence
from typing import Any

from gbflow.errors import InputError, require_number, suggest

ROUNDING = 0.011  # shares typed as 0.33, 0.33 and 0.33 are meant to make 1


def shares_by_code(shares: Any, classes: Sequence[Any]) -> dict[int, float] | None:
    """Checked shares. A name may differ from its class in case, or in being text."""
    if shares is None or not len(classes):  # before the first label there is nothing to share out
        return None
    if not hasattr(shares, "items"):
        raise InputError(f"class_shares must be a dict such as {{'fraud': 0.02}}, not {shares!r}.")
    codes: Mapping[Any, int] = {str(name).casefold(): code for code, name in enumerate(classes)} | {
        name: code for code, name in enumerate(classes)
    }
    by_code = {}
    for name, share in shares.items():
        code = codes.get(name, codes.get(str(name).casefold()))
        if code is None:
            raise InputError(f"class_shares: no row is labelled {name!r}. {suggest(name, classes)}")
        require_number(f"class_shares: the share of {name!r}", share, above=0, at_most=1)
        by_code[code] = float(share)
    total, complete = sum(by_code.values()), len(by_code) == len(classes)
    if (complete and abs(total - 1) > ROUNDING) or (not complete and total >= 1):
        wanted = "1" if complete else "less than 1, to leave room for the other classes"
        raise InputError(f"class_shares add up to {total:g}. They must add up to {wanted}.")
    return by_code or None
