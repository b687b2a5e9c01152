"""What the page says of the table's quality, and whether to go on."""

from typing import Any

from gbflow.labelling.sitting import Sitting


def progress(sitting: Sitting, is_done: bool) -> dict[str, Any]:
    audit, stated = sitting.audit, sitting.latest.fit.assessment
    measured = audit and vars(audit) | {"accuracy": audit.accuracy, "interval": audit.interval}
    expected = stated and {"accuracy": stated.accuracy, "interval": stated.interval}
    advice = "Keep going."
    if is_done:
        advice = "No row is left to ask about. Press Finish to write the results."
    elif not stated:
        advice = "Name each row's class as you meet it. Predictions start with the second class."
    return {
        "accuracy": {"measured": measured, "expected": expected},
        "advice": advice,
        "settled": is_done,
    }
