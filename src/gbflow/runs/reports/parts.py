"""The files of a table in parts: each part's labels, all of them joined, and one report."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gbflow.arrays import Array
from gbflow.data.label_sets import Form
from gbflow.data.store import atomic
from gbflow.data.store.spreadsheet import to_csv
from gbflow.errors import listing, warn
from gbflow.model.solution import REVIEWS
from gbflow.runs.config.paths import stored_in
from gbflow.runs.config.provenance import record_text
from gbflow.runs.config.settings import PageSettings
from gbflow.runs.reports.outputs import predictions
from gbflow.runs.reports.pages import page
from gbflow.runs.steps.parts_fit import Labelled, PartsFit

COPIED_BYTES = 2**22


@dataclass(eq=False)
class Counts:
    """Of the rows of one part. The arrays have an entry for each class."""

    given: Array
    predicted: Array
    confidence: Array  # summed over the predicted rows
    rows: int = 0
    unsure: int = 0
    unfamiliar: int = 0
    incomplete: int = 0
    given_rows: int = 0
    unreached: int = 0

    def add(self, batch: Labelled) -> None:
        (rows, marked), classes = batch.predictions.memberships, len(self.given)
        new, chances = ~batch.given[rows], batch.predictions.probabilities[rows, marked]
        self.given += np.bincount(marked[~new], minlength=classes)
        self.predicted += np.bincount(marked[new], minlength=classes)
        self.confidence += np.bincount(marked[new], chances[new], classes)
        self.given_rows += int(batch.given.sum())
        self.unreached += int((~batch.predictions.reached).sum())
        self.rows += len(batch.ids)
        reviews = np.bincount(batch.predictions.review, minlength=len(REVIEWS))
        _, unsure, unfamiliar, incomplete = reviews.tolist()
        self.unsure += unsure
        self.unfamiliar += unfamiliar
        self.incomplete += incomplete


def write_part(
    path: Path, classes: list[str], batches: Iterable[Labelled], form: Form | None = None
) -> Counts:
    counts = Counts(
        np.zeros(len(classes), int), np.zeros(len(classes), int), np.zeros(len(classes))
    )

    def lines() -> Iterator[bytes]:
        yield predictions.header(classes)
        for batch in batches:
            counts.add(batch)
            yield predictions.lines_of(batch.ids, classes, batch.predictions, batch.given, form)

    atomic.write(path, lines())
    return counts


def write_gathered(
    folder: Path,
    settings: PageSettings,
    fit: PartsFit,
    counts: Sequence[Counts],
    labels: Sequence[Path],
    warnings: Sequence[str],
) -> None:
    """`labels` are the parts' files. `warnings` must be the list that new ones are added to."""
    if left_out := settings.get("left_out"):
        warn(f"These files are neither CSV nor Parquet, and were left out: {listing(left_out)}.")
    record = stored_in(folder, settings["record"])
    total = Counts(**{key: sum(vars(part)[key] for part in counts) for key in vars(counts[0])})
    parts = dict(zip(fit.starts, counts, strict=True))
    report = page("parts.html", fit=fit, total=total, parts=parts, record=record, warnings=warnings)
    atomic.write_all(
        {
            folder / "predictions.csv": _joined(predictions.header(fit.classes), labels),
            folder / "rows_to_label.csv": _rows_to_label(fit),
            folder / "run.json": record_text(record),
            folder / "report.html": report,
        }
    )
    own = labels[0].parent
    for outdated in {*own.glob("*.csv"), *own.glob(".*.partial")} - set(labels):
        outdated.unlink()


def _joined(header: bytes, files: Sequence[Path]) -> Iterator[bytes]:
    yield header
    for file in files:
        with file.open("rb") as stream:
            stream.seek(len(header))
            while chunk := stream.read(COPIED_BYTES):
                yield chunk


def _rows_to_label(fit: PartsFit) -> str:
    """Without the label column: this file is rewritten, so what was typed there would be lost."""
    header = ["id", "rank", "label", "part", "line"]
    shown = [i for i, name in enumerate(fit.columns) if fit.column_notes[name] != "the label"]
    names = [fit.columns[column] for column in shown]
    rows = (
        [row.id, rank, row.label, row.part, row.line, *(row.cells[column] for column in shown)]
        for rank, row in enumerate(fit.next, 1)
    )
    return to_csv(header + [f"{name} (yours)" if name in header else name for name in names], rows)
