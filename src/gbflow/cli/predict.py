"""`gbflow predict`: label new rows with a saved model, a batch at a time."""

from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, cast

import numpy as np

from gbflow.arrays import Array
from gbflow.cli.folder import keeping_edits, require_unchanged, seal_of, sole_use
from gbflow.cli.terminal import Terminal
from gbflow.data.columns.table import Table
from gbflow.data.label_sets import Form, coded
from gbflow.data.readers.new_rows import read_new_edges, read_new_rows
from gbflow.data.readers.options import OPTIONS
from gbflow.data.store import atomic
from gbflow.errors import InputError, warn
from gbflow.machine import in_order, reproducible_blas
from gbflow.model.predictor.file import SavedModel, read_model
from gbflow.model.predictor.links import warn_of_unreached
from gbflow.model.predictor.model import NewRows, Predictor
from gbflow.model.solution import REVIEWS
from gbflow.runs.config.files import stamp
from gbflow.runs.config.types import DataSpec
from gbflow.runs.reports.outputs import labelled_name, predictions
from gbflow.runs.reports.outputs.labelled import given_back, writer_for
from gbflow.runs.reports.outputs.labelled.pieces import REVIEW, Piece, added_columns
from gbflow.runs.reports.outputs.labelled.spool import Spool
from gbflow.runs.steps.job import collected_warnings

Options = Mapping[str, Any]
# It labels some rows when it is called. The tables have the first of those.
Batch = Callable[[], tuple[list[str] | Array, NewRows, list[Table]]]


def main(flags: Namespace) -> int:
    options = {key: getattr(flags, key, None) for key in OPTIONS}
    options = {key: value for key, value in options.items() if value is not None}
    saved = read_model(flags.model)
    if saved.regressor:
        raise InputError(f"{flags.model} holds a regression. Use it with gbflow.load in Python.")
    target = flags.out / "predictions.csv"
    _check_target(target, options)
    counts: Counter[str] = Counter()
    with (
        Terminal() as terminal,
        collected_warnings(terminal.say),
        reproducible_blas(),
        sole_use(flags.out),
    ):
        written = _write(target, saved, options, counts)
    print(
        f"{counts['rows'] - counts['unreached']:,} predicted, {counts['unreached']:,} unreached. "
        f"To review: {counts['unsure']:,} unsure, {counts['unfamiliar']:,} unfamiliar"
        + f", {counts['incomplete']:,} incomplete" * bool(counts["incomplete"])
        + "."
    )
    print(f"See {' and '.join(map(str, written))}.")
    return 0


def _write(target: Path, saved: SavedModel, options: Options, counts: Counter[str]) -> list[Path]:
    """predictions.csv, and then the user's own table with what that found."""
    data, before = cast(DataSpec, options), stamp(options["table"])
    labelled = target.with_name(str(labelled_name(data)))
    is_users = labelled.exists() and (
        not seal_of(labelled).exists() or labelled.resolve() == Path(data["table"]).resolve()
    )

    def give_back(draft: Path) -> None:
        require_unchanged(data["table"], before)
        atomic.fill(draft, given_back(data, spool.table, spool))

    with TemporaryFile(dir=target.parent) as file:
        lines = _lines(saved, options, counts, spool := Spool(file))
        if is_users:
            warn(f"{labelled} is a file of yours, and stays. For the labelled table, change --out.")
            atomic.write(target, lines)
            return [target]
        with keeping_edits(labelled):
            atomic.write_all({target: lines, labelled: give_back})
    return [target, labelled]


def _check_target(target: Path, options: Options) -> None:
    folder = target.parent
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    if (folder / "model.yaml").exists():
        raise InputError(f"{folder} holds the results of a fit, which would be lost. Change --out.")
    inputs = [Path(options[key]) for key in ("table", "edges", "features") if key in options]
    if target.resolve() in [path.resolve() for path in inputs]:
        raise InputError(f"{target} is an input and would be overwritten. Change --out.")


def _lines(
    saved: SavedModel, options: Options, counts: Counter[str], spool: Spool
) -> Iterator[bytes]:
    """The content of predictions.csv. What it holds is added to `counts` and `spool`."""
    model, form = saved.predictor, saved.form or (Form() if saved.several else None)
    classes, tally = [str(name) for name in model.classes.tolist()], None
    yield predictions.header(classes)

    def written(batch: Batch) -> tuple[NewRows, bytes, dict[str, Any], list[Table]]:
        ids, predicted, tables = batch()
        given, (names, codes) = np.zeros(len(ids), bool), coded(classes, predicted.labels)
        sure, review = predicted.confidence, predicted.review
        found = codes, predicted.probabilities, sure, given, review
        lines = predictions.lines(ids, predictions.shown(names, form), *found)
        added = added_columns(names, codes, given, sure, review, None, form, classes)
        return predicted, lines, added, tables

    batches = (_nodes if "edges" in options else _rows)(model, options)
    for predicted, lines, added, tables in in_order(written, batches):
        yield lines
        counts.update(dict(zip(REVIEWS, np.bincount(added[REVIEW].codes).tolist(), strict=False)))
        start = 0
        for table in tables:
            rows = slice(start, start + len(table))
            piece = Piece(table, {name: cells[rows] for name, cells in added.items()})
            spool.add(piece, with_cells=not writer_for(cast(DataSpec, options), table))
            start = rows.stop
        marks = predicted.labels.reshape(len(predicted.labels), -1)
        counts.update(rows=len(marks), unreached=int((marks[:, 0] < 0).sum()))
        tally = tally + predicted.tally if tally and predicted.tally else predicted.tally
    for message in model.warnings(tally, with_edges="edges" in options):
        warn(message)
    if "edges" in options:
        warn_of_unreached(counts["unreached"])


def _rows(model: Predictor, options: Options) -> Iterator[Batch]:
    if model.preparation is None:
        raise InputError("The model knows only links. Give the new nodes' edges with --edges.")

    def labelled(rows: Any) -> tuple[list[str] | Array, NewRows, list[Table]]:
        return rows.ids, model.label(rows.points, rows.missing), [rows.table]

    for rows in read_new_rows(Path(options["table"]), model.preparation, options):
        yield partial(labelled, rows)


def _nodes(model: Predictor, options: Options) -> Iterator[Batch]:
    """All at once, since new nodes may be linked to each other."""
    fitted = model.node_ids()
    batches = list(
        read_new_rows(Path(options["table"]), model.preparation, options, len(fitted) + 1)
    )
    ids = [str(name) for batch in batches for name in batch.ids]
    numbers = {name: number for number, name in enumerate(fitted)}
    is_new = np.array([name not in numbers for name in ids])
    if not is_new.all():
        warn(
            f"{(~is_new).sum():,} of the ids, such as {ids[is_new.argmin()]!r}, name nodes of the "
            "fit. They keep the labels that it gave them. If they are other nodes, rename them."
        )
    new = [name for name in ids if name not in numbers]
    network = read_new_edges(fitted, new, options)
    points = missing = None
    if model.baseline:
        blanks = np.tile(model.baseline.mean, (len(network.extra), 1))
        points = np.vstack(
            [np.vstack([b.points for b in batches if b.points is not None])[is_new], blanks]
        )
    if model.donors:
        width = len(model.donors.worth)
        gaps = [np.zeros((len(b.ids), width)) if b.missing is None else b.missing for b in batches]
        missing = np.vstack([np.vstack(gaps)[is_new], np.ones((len(network.extra), width))])
    predicted = model.label_nodes(points, network.adjacency[len(fitted) :], missing)
    numbers |= {name: number for number, name in enumerate(new + network.extra, len(fitted))}
    ids += network.extra
    found = model.beside_fitted(predicted, np.array([numbers[name] for name in ids]))
    yield lambda: (ids, found, [batch.table for batch in batches])
