"""What the page says of the table's quality, and whether to go on."""

from typing import Any

from gbflow.labelling.advice import forecast, small_class
from gbflow.labelling.sitting import Sitting


def progress(sitting: Sitting, is_done: bool) -> dict[str, Any]:
    """The page shows `expected`, which includes what the random rows `measured`."""
    audit, latest = sitting.audit, sitting.latest
    stated, outlook = latest.fit.assessment, latest.outlook
    measured = audit and vars(audit) | {"accuracy": audit.accuracy, "interval": audit.interval}
    expected = stated and {"accuracy": stated.accuracy, "interval": stated.interval}
    advice = "Name each row's class as you meet it. Predictions start with the second class."
    if is_done:
        advice = "No row is left to ask about. Press Finish to write the results."
    elif outlook:
        advice = forecast(outlook)
    small = outlook and small_class(outlook, latest.classes)
    return {
        "accuracy": {"measured": measured, "expected": expected, "smallClass": small},
        "advice": advice,
        "settled": is_done or bool(outlook and outlook.may_stop),
    }
