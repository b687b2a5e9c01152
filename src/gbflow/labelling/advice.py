"""A fit's outlook in words, the same on the page, in the report and on the terminal."""

from collections.abc import Sequence

from gbflow.model.trust.outlook import NEXT_ANSWERS, Outlook

STOP = "That is under 1% of the table, so you can stop."


def forecast(outlook: Outlook) -> str:
    wrong, mended = roughly(outlook.wrong), roughly(outlook.mended)
    text = (
        f"About {wrong:,} rows are still wrong, and the next {NEXT_ANSWERS} answers would mend "
        f"about {mended:,}."
    )
    if wrong < 2:
        text = "Hardly any row is expected to be wrong."
    return f"{text} {STOP}" if outlook.may_stop else text


def small_class(outlook: Outlook, classes: Sequence[str]) -> str | None:
    """Where one class dominates, how the worst of the others fares."""
    if (code := outlook.weakest) is None:
        return None
    found, low, high = outlook.found[code]
    return (
        f"Of the small class {classes[code]!r}, about {found:.0%} is found "
        f"(95% interval {low:.0%} to {high:.0%})."
    )


def roughly(count: float) -> int:
    return round(float(f"{count:.2g}"))
