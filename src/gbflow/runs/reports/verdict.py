"""How good a prediction is and what to do next, in plain words, for the report and the terminal."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gbflow.model.solution import REVIEWS
from gbflow.runs.reports.outputs import labelled_name
from gbflow.runs.reports.run import Run

GRADES = (
    (0.95, "Nearly all the predictions are right."),
    (0.85, "The predictions are good, with some mistakes."),
    (0.7, "Most predictions are right, but mistakes are common."),
    (0.0, "The predictions are rough."),
)
WIDE = 0.25  # an interval wider than this leaves the grade in doubt,
VAGUE = 0.35  # and one wider than this, from about twenty rows, says less than the estimate
SETTLED = "Your last labels changed next to nothing, so more are unlikely to help."
AUDIT_SIZE = 50  # gives about ten points either way


@dataclass(frozen=True)
class Estimate:
    kind: str  # "Measured" or "Expected"
    accuracy: float
    interval: tuple[float, float]
    basis: str

    def __str__(self) -> str:
        low, high = self.interval
        return f"{self.kind} accuracy {self.accuracy:.0%} (95% interval {low:.0%} to {high:.0%})."


@dataclass(frozen=True)
class Verdict:
    headline: str
    figures: list[Estimate]  # the measured one first
    guessing: float | None  # what always naming the largest class would score
    steps: list[str]


def verdict(run: Run) -> Verdict:
    trust = run.result.trust
    if trust is None:
        first = (
            "Type a class for each row of next_labels.csv into its answer column, and run again."
        )
        return Verdict("Nothing is classified until two classes have a label.", [], None, [first])
    if not run.predicted.any():
        return Verdict("No row was predicted.", [], None, _checks(run))
    stated = trust.assessment
    figures = [
        *_measured(run),
        Estimate("Expected", stated.accuracy, stated.interval, stated.basis),
    ]
    leading, shares = _leading(figures), trust.shares
    if leading.kind == "Measured" and run.measured_shares is not None:
        shares = run.measured_shares[:, 0]
    guessing = float(shares.max())
    return Verdict(_headline(leading, guessing), figures, guessing, _steps(run, figures[0]))


def summary(run: Run) -> str:
    """The lines that the terminal shows."""
    said, given = verdict(run), len(run.data.labelled)
    answers = f" ({len(run.answered.answers):,} by your answers)" if run.answered.answers else ""
    predicted, unreached = int(run.predicted.sum()), int((run.result.codes < 0).sum())
    lines = [str(figure) for figure in said.figures] or [said.headline]
    if said.guessing is not None:
        lines[0] += f" Guessing would score {said.guessing:.0%}."
    lines.append(f"{given:,} given{answers}, {predicted:,} predicted, {unreached:,} unreached.")
    if run.changes.is_repeat:
        lines.append("Nothing changed since the last run.")
    elif news := run.changes.snapshot.news:
        lines.append(f"Since the last run: {' '.join(news)}")
        lines += [SETTLED] * run.changes.snapshot.settled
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


def _measured(run: Run) -> list[Estimate]:
    if not (audit := run.audit):
        return []
    basis = (
        f"The audit: {audit.right:,} of {audit.asked:,} random rows were predicted right, "
        "before the model saw their answers."
    )
    if audit.skipped:
        basis += f" The interval allows for {audit.skipped:,} more that you skipped."
    if (labels := len(run.data.labelled)) > audit.labels:
        basis += f" The model had {audit.labels:,} labels then, and has {labels:,} now."
    return [Estimate("Measured", audit.accuracy, audit.interval, basis)]


def _leading(figures: list[Estimate]) -> Estimate:
    """The one to go by: the measured, unless it rests on a few rows and agrees with the other."""
    first, expected = figures[0], figures[-1]
    low, high = first.interval
    return expected if high - low > VAGUE and low <= expected.accuracy <= high else first


def _headline(figure: Estimate, guessing: float) -> str:
    low, high = figure.interval
    if figure.accuracy <= guessing or low <= guessing < GRADES[1][0]:
        return "The predictions are not yet clearly better than guessing."
    grade = next(words for least, words in GRADES if figure.accuracy >= least)
    if figure.kind == "Measured" and high - low <= WIDE:
        return grade
    return f"It looks as if {grade[0].lower()}{grade[1:]}"


def _steps(run: Run, figure: Estimate) -> list[str]:
    asked, steps = len(run.result.next.nodes), []
    if asked and run.experiment.get("audit"):
        steps.append(
            f"Answer the {asked:,} random rows in next_labels.csv, from the top and without "
            "skipping, and run again without --audit. That measures the accuracy."
        )
    elif run.changes.snapshot.settled:
        steps.append(SETTLED)
    elif asked:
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
    _, unsure, unfamiliar = np.bincount(run.review, minlength=len(REVIEWS)).tolist()
    steps = []
    if suspects := len(run.result.trust.suspects.nodes):
        steps.append(f"Check the labels that look wrong ({suspects:,}, listed below).")
    if unfamiliar:
        steps.append(f"Look for new classes among the rows marked unfamiliar ({unfamiliar:,}).")
    if unsure:
        steps.append(f"If you check rows by hand, start with those marked unsure ({unsure:,}).")
    return steps
