"""A promise and a search in words, the same on the page, in the report and on the terminal."""

from math import floor

from gbflow.labelling.advice import roughly
from gbflow.labelling.finding import Found
from gbflow.labelling.promise.terms import Standing


def claims(promise: Standing | None, found: Found | None) -> list[str]:
    """The headline comes first."""
    lines = _search(found, promise) if found else []
    return [*_promise(promise, found), *lines] if promise else lines


def method(promise: Standing, found: Found | None, size: int, labelled: int) -> str:
    """A paragraph for a paper, on a promise that is kept."""
    unread, fault = size - labelled, "were wanted" if found else "had been predicted wrong"
    start = (
        f"We labelled {labelled:,} of {size:,} rows by hand, and gbflow predicted the other "
        f"{unread:,}."
    )
    if found:
        start = (
            f"We read {labelled:,} of {size:,} rows, chosen by gbflow, and found {found.found:,} "
            f"of the class {found.wanted!r}."
        )
    claim = f"Taking our own labels as true, {_claim(promise.percent, found)}"
    if promise.is_counted:
        worst = "wanted" if found else "wrong"
        return f"{start} {claim}, even if every remaining row is {worst}."
    frozen = "" if found else "their predictions were frozen, and "
    skips = f", and {promise.skipped:,} that we skipped were counted as such" * bool(
        promise.skipped
    )
    test = (
        "an exact hypergeometric stopping boundary, with a betting martingale beside it"
        if found
        else "a betting martingale for sampling without replacement"
    )
    return (
        f"{start} When {promise.size:,} rows were still unlabelled, {frozen}we labelled them in a "
        f"random order until a sequential test was passed. Of {promise.drawn:,} rows drawn, "
        f"{promise.faults:,} {fault}{skips}. The test is {test}. It stays valid when it is checked "
        "after every answer, and assumes nothing of the model. This was attempt "
        f"{promise.attempt}, at a level of {100 * promise.risk:.3g}%; the levels of all attempts "
        f"add up to at most 5%. {claim}, with 95% confidence."
    )


def _claim(percent: float, found: Found | None) -> str:
    if found:
        return f"at least {percent:g}% of the rows of {found.wanted!r} are found"
    return f"at least {percent:g}% of the table is right"


def _promise(promise: Standing, found: Found | None) -> list[str]:
    if promise.kept:
        return [f"The promise is kept: {_claim(promise.percent, found)}, with 95% confidence."]
    lines = [f"The promise of {promise.percent:g}% is not kept yet."]
    if promise.is_withdrawn:
        lines.append(
            "The earlier test no longer counts, as the table, its classes, the model's settings "
            "or the test's lines in answers.csv have changed. A new one will follow."
        )
    elif promise.attempt > 1:
        lines.append(
            f"This is test {promise.attempt}, as the one before was withdrawn or given up."
        )
    if promise.left is None:
        lines.append("It is too early to say how many answers that will take.")
    else:
        lines.append(f"It will take about {roughly(promise.left):,} more answers.")
    if promise.is_costly:
        offer = (
            f" --promise {promise.within_reach} looks within reach of half, and keeps your answers."
        )
        lines.append(f"In all, that is most of the table.{offer * bool(promise.within_reach)}")
    if promise.drawn:
        lines.append(
            f"So far, {_claim(floor(1000 * promise.proven) / 10, found)}, with 95% confidence."
            if found
            else f"The test has found {promise.faults:,} wrong among {promise.drawn:,} random rows."
        )
    if promise.skipped:
        lines.append(
            f"Skipped random rows count as {'missed' if found else 'wrong'} until they are "
            f"answered ({promise.skipped:,} so far)."
        )
    return lines


def _search(found: Found, promise: Standing | None) -> list[str]:
    count = (
        f"Found: {found.found:,} {found.wanted!r}, with {found.read:,} of {found.size:,} rows read."
    )
    if found.read == found.size:
        return [count, "Every row is read."]
    if not found.found:
        return [
            count,
            f"Until a row is labelled {found.wanted!r}, the rows come at random. To be quicker, "
            "search for one that you know.",
        ]
    if found.left is None or found.interval is None:
        return [count, "It is too early to estimate how many are missed."]
    low, high = found.interval
    left = f"About {roughly(found.left):,} more may be unread (likely {low:,} to {high:,})."
    caution = "That is the model's estimate, and rows unlike those found can escape it."
    return [count, f"{left} {caution}{' To be sure, use --promise 95.' * (not promise)}"]
