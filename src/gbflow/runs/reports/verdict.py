"""How good a prediction is and what to do next, in plain words, for the report and the terminal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gbflow.labelling.advice import forecast, small_class
from gbflow.labelling.claims import claims, method
from gbflow.model.solution import REVIEWS
from gbflow.model.trust.assessment import Assessment
from gbflow.runs.reports.outputs import labelled_name
from gbflow.runs.reports.run import Run

GRADES = (
    (0.95, "Nearly all the predictions are right."),
    (0.85, "The predictions are good, with some mistakes."),
    (0.7, "Most predictions are right, but mistakes are common."),
    (0.0, "The predictions are rough."),
)
WIDE = 0.25  # an interval wider than this leaves the grade in doubt
MEASURED_FROM = 30  # random rows; from here on they outweigh the labels' own estimate
AUDIT_SIZE = 50  # gives about ten points either way


@dataclass(frozen=True)
class Verdict:
    headline: str
    steps: list[str]
    stated: Assessment | None = None
    guessing: float = 0  # what always naming the largest class would score
    small_class: str | None = None
    forecast: str | None = None
    kind: str = "Expected"  # or "Measured"
    details: Sequence[str] = ()  # of a promise or a search
    method: str | None = None  # by which a promise was kept


def verdict(run: Run) -> Verdict:
    promise, found = run.pursuit.promise, run.pursuit.found
    if not (said := claims(promise, found)):
        return _on_accuracy(run)
    result = labelled_name(run.experiment["data"]) or "predictions.csv"
    if promise and promise.kept:
        paragraph = method(
            promise, found, run.rows.size, found.read if found else len(run.data.labelled)
        )
        steps = [f"Take the {'rows found' if found else 'classes'} from {result}."]
        return Verdict(said[0], steps, details=said[1:], method=paragraph)
    steps, asked = [], len(run.result.next.nodes)
    if asked:
        how = "random rows in next_labels.csv, from the top and without skipping,"
        steps.append(
            f"Answer the {asked:,} {how if run.pursuit.drawn_by else 'rows in next_labels.csv'} "
            "and run again. Or answer them one by one on a page, with gbflow label."
        )
    if found:
        steps.append(f"Whenever you stop, {result} has the rows found, and ranks the unread ones.")
        return Verdict(said[0], steps, details=said[1:])
    usual = _on_accuracy(run)
    return replace(usual, headline=said[0], steps=steps, details=said[1:], forecast=None)


def _on_accuracy(run: Run) -> Verdict:
    trust = run.result.trust
    if trust is None:
        first = (
            "Type a class for each row of next_labels.csv into its answer column, and run again."
        )
        needed = "two labels differ" if run.data.several else "two classes have a label"
        return Verdict(f"Nothing is classified until {needed}.", [first])
    if not run.predicted.any():
        return Verdict("No row was predicted.", _checks(run))
    stated, outlook = trust.assessment, trust.outlook
    stated = replace(stated, basis=stated.basis + _audited(run))
    guessing = outlook.guessing if outlook else float(trust.shares.max())
    small = small_class(outlook, run.data.class_names) if outlook else None
    kind = "Measured" if run.audit and run.audit.asked >= MEASURED_FROM else "Expected"
    headline = small or _headline(stated, guessing, is_audited=kind == "Measured")
    steps = _steps(run, stated, bool(outlook and outlook.may_stop))
    return Verdict(
        headline, steps, stated, guessing, small, forecast(outlook) if outlook else None, kind
    )


def summary(run: Run) -> str:
    """The lines that the terminal shows."""
    said, given = verdict(run), int(run.given.sum())
    answers = f" ({len(run.answered.answers):,} by your answers)" if run.answered.answers else ""
    predicted, unreached = int(run.predicted.sum()), int((run.result.codes < 0).sum())
    lines = [said.headline, *said.details]
    if run.pursuit.found:
        return "\n".join([*lines, *said.steps[:1], *_choices(run)])
    if said.stated and not said.small_class and not said.details:
        lines = []
    if said.stated:
        low, high = said.stated.interval
        lines.append(
            f"{said.kind} accuracy {said.stated.accuracy:.0%} "
            f"(95% interval {low:.0%} to {high:.0%}). "
            f"Guessing would score {said.guessing:.0%}.{_audited(run)}"
        )
    lines.append(f"{given:,} given{answers}, {predicted:,} predicted, {unreached:,} unreached.")
    if said.stated and run.data.several:
        lines.append("A row is right when all its classes are. The report has figures for each.")
    if said.forecast:
        lines.append(said.forecast)
    if said.steps and (run.pursuit.drawn_by or run.experiment.get("audit")):
        lines.append(said.steps[0])
    if run.changes.is_repeat:
        lines.append("Nothing changed since the last run.")
    elif news := run.changes.snapshot.news:
        lines.append(f"Since the last run: {' '.join(news)}")
    return "\n".join(lines + _choices(run))


def _choices(run: Run) -> list[str]:
    """What was settled in reading the files that is worth a glance, though no cause for warning."""
    data, options = run.data, run.experiment["data"]
    # These notes say how the edges were read, or name a flag or an extra that would change a label.
    signs = [" --", "pip install", *([Path(options["edges"]).name] if "edges" in options else [])]
    lines = [note for note in data.notes if any(sign in note for sign in signs)]
    named = run.rows.id_column or "id"
    if named.casefold() != "id" and "id" not in options and named not in run.rows.table.index:
        lines.append(f"The ids are from the column {named!r}. --id chooses another.")
    return lines


def _audited(run: Run) -> str:
    if not (audit := run.audit):
        return ""
    skips = f", and {audit.skipped:,} more were skipped" if audit.skipped else ""
    return (
        f" The figure includes the audit: {audit.right:,} of {audit.asked:,} random rows were "
        f"predicted right{skips}."
    )


def _headline(figure: Assessment, guessing: float, is_audited: bool) -> str:
    low, high = figure.interval
    if low <= guessing:
        return "The predictions are not yet clearly better than guessing."
    grade = next(words for least, words in GRADES if figure.accuracy >= least)
    if is_audited and high - low <= WIDE:
        return grade
    return f"It looks as if {grade[0].lower()}{grade[1:]}"


def _steps(run: Run, figure: Assessment, may_stop: bool) -> list[str]:
    asked, steps = len(run.result.next.nodes), []
    if asked and run.experiment.get("audit"):
        steps.append(
            f"Answer the {asked:,} random rows in next_labels.csv, from the top and without "
            "skipping, and run again without --audit. That measures the accuracy."
        )
    elif asked and not may_stop:
        steps.append(
            f"To improve the predictions, answer the {asked:,} rows in next_labels.csv and run "
            "again. Or answer them one by one on a page, with gbflow label."
        )
    outdated = run.audit and len(run.data.labelled) > 2 * (run.audit.labels + run.audit.asked)
    low, high = figure.interval
    if not run.experiment.get("audit") and (not run.audit or outdated or high - low > WIDE):
        aim = "To measure the accuracy more closely" if run.audit else "To measure the accuracy"
        steps.append(f"{aim}, run with --audit {AUDIT_SIZE} and answer its random rows.")
    result = labelled_name(run.experiment["data"]) or "predictions.csv"
    return [*steps, *_checks(run), f"When you are satisfied, take the classes from {result}."]


def _checks(run: Run) -> list[str]:
    assert run.result.trust
    _, unsure, unfamiliar, incomplete = np.bincount(run.review, minlength=len(REVIEWS)).tolist()
    steps = []
    if suspects := len(run.result.trust.suspects.nodes):
        steps.append(f"Check the labels that look wrong ({suspects:,}, listed below).")
    if unfamiliar:
        steps.append(f"Look for new classes among the rows marked unfamiliar ({unfamiliar:,}).")
    if incomplete:
        steps.append(f"Fill in or label the rows marked incomplete ({incomplete:,}).")
    if unsure:
        steps.append(f"If you check rows by hand, start with those marked unsure ({unsure:,}).")
    return steps
