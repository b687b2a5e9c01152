"""What the page says of the table's quality, and whether to go on."""

from typing import Any

from gbflow.labelling.advice import forecast, small_class
from gbflow.labelling.claims import claims
from gbflow.labelling.sitting import Sitting


def progress(sitting: Sitting, is_done: bool) -> dict[str, Any]:
    """The page shows `expected`, which includes what the random rows `measured`."""
    audit, latest = sitting.audit, sitting.latest
    stated, outlook = latest.fit.assessment, latest.outlook
    measured = audit and vars(audit) | {"accuracy": audit.accuracy, "interval": audit.interval}
    expected = stated and {"accuracy": stated.accuracy, "interval": stated.interval}
    advice = "Name each row's class as you meet it. Predictions start with the second class."
    if sitting.goal.several:
        advice = "Name each row's classes as you meet them. Predictions start once two rows differ."
    if is_done:
        advice = "No row is left to ask about. Press Finish to write the results."
    elif outlook:
        advice = forecast(outlook)
    small = outlook and small_class(outlook, latest.classes)
    settled = is_done or bool(outlook and outlook.may_stop)
    promise, found = sitting.course.standing if sitting.course else None, sitting.found
    if said := claims(promise, found):
        # Only a promise says when to stop, and no rival figure stands beside one that is kept.
        settled = promise.kept if promise else len(sitting.read) == sitting.size
        advice = " ".join(said[1:] + ["Press Finish to write the results."] * settled)
        if is_done and not settled:
            advice += " The rows that are left were skipped or disputed. Start again to see them."
        if promise and promise.kept:
            measured = expected = small = None
    return {
        "accuracy": {"measured": measured, "expected": expected, "smallClass": small},
        "headline": said[0] if said else None,
        "promise": promise and vars(promise),
        "finding": found and vars(found),
        "advice": advice,
        "settled": settled,
    }
