"""`gbflow predict`: label new rows with a saved model, a batch at a time."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gbflow.cli.folder import sole_use
from gbflow.cli.terminal import Terminal
from gbflow.data.readers.new_rows import read_new_edges, read_new_rows
from gbflow.data.readers.options import OPTIONS
from gbflow.data.store import atomic
from gbflow.errors import InputError, warn
from gbflow.machine import reproducible_blas
from gbflow.model.predictor.file import read_model
from gbflow.model.predictor.model import NewRows, Predictor
from gbflow.model.solution import REVIEWS
from gbflow.runs.reports.outputs import predictions
from gbflow.runs.steps.job import collected_warnings

Options = Mapping[str, Any]


def main(flags: Namespace) -> int:
    options = {key: getattr(flags, key, None) for key in OPTIONS}
    options = {key: value for key, value in options.items() if value is not None}
    model = read_model(flags.model).classifier
    if model is None:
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
        atomic.write(target, _lines(model, options, counts))
    print(
        f"{counts['rows'] - counts['unreached']:,} predicted, {counts['unreached']:,} unreached. "
        f"To review: {counts['unsure']:,} unsure, {counts['unfamiliar']:,} unfamiliar."
    )
    print(f"See {target}.")
    return 0


def _check_target(target: Path, options: Options) -> None:
    folder = target.parent
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give --out a folder.")
    if (folder / "model.yaml").exists():
        raise InputError(f"{folder} holds the results of a fit, which would be lost. Change --out.")
    inputs = [Path(options[key]) for key in ("table", "edges", "features") if key in options]
    if target.resolve() in [path.resolve() for path in inputs]:
        raise InputError(f"{target} is an input and would be overwritten. Change --out.")


def _lines(model: Predictor, options: Options, counts: Counter[str]) -> Iterator[bytes]:
    """The content of predictions.csv. What it holds is added to `counts`."""
    classes, tally = [str(name) for name in model.classes.tolist()], None
    yield predictions.header(classes)
    for ids, predicted in (_nodes if "edges" in options else _rows)(model, options):
        yield predictions.lines_of(ids, classes, predicted, np.zeros(len(ids), bool))
        unreached = int((predicted.labels < 0).sum())
        counts.update(REVIEWS[predicted.review].tolist(), rows=len(ids), unreached=unreached)
        tally = tally + predicted.tally if tally and predicted.tally else predicted.tally
    for message in model.warnings(tally, with_edges="edges" in options):
        warn(message)
    if counts["unreached"] and "edges" in options:
        warn(
            f"{counts['unreached']:,} nodes are unreached: no path leads to a node with a label, "
            "or the classes tie. They are left unlabelled."
        )


def _rows(model: Predictor, options: Options) -> Iterator[tuple[list[str], NewRows]]:
    if model.preparation is None:
        raise InputError("The model knows only links. Give the new nodes' edges with --edges.")
    for ids, points in read_new_rows(Path(options["table"]), model.preparation, options):
        assert points is not None
        yield ids, model.label(points)


def _nodes(model: Predictor, options: Options) -> Iterator[tuple[list[str], NewRows]]:
    """All at once, since new nodes may be linked to each other."""
    fitted = model.node_ids()
    batches = list(
        read_new_rows(Path(options["table"]), model.preparation, options, len(fitted) + 1)
    )
    ids = [name for batch in batches for name in batch.ids]
    numbers = {name: number for number, name in enumerate(fitted)}
    is_new = np.array([name not in numbers for name in ids])
    if not is_new.all():
        warn(
            f"{(~is_new).sum():,} of the ids, such as {ids[is_new.argmin()]!r}, name nodes of the "
            "fit. They keep the labels that it gave them. If they are other nodes, rename them."
        )
    new = [name for name in ids if name not in numbers]
    network = read_new_edges(fitted, new, options)
    points = None
    if model.baseline:
        blanks = np.tile(model.baseline.mean, (len(network.extra), 1))
        points = np.vstack(
            [np.vstack([b.points for b in batches if b.points is not None])[is_new], blanks]
        )
    predicted = model.label_nodes(points, network.adjacency[len(fitted) :])
    numbers |= {name: number for number, name in enumerate(new + network.extra, len(fitted))}
    ids += network.extra
    yield ids, model.beside_fitted(predicted, np.array([numbers[name] for name in ids]))
