"""The one fit for a table in parts, and the labelling of a part with it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.strings import factorize, spelling_free
from gbflow.data.columns.table import Table
from gbflow.data.dataset import Dataset
from gbflow.data.readers.tables.batches import read_batches
from gbflow.errors import InputError, warn
from gbflow.model.fit import label_all
from gbflow.model.predictor.file import model_bytes
from gbflow.model.predictor.model import FAITHFUL, Predictor
from gbflow.model.questions import suggest_labels
from gbflow.model.trust.assessment import Assessment
from gbflow.model.trust.validation import suspect_labels
from gbflow.runs.config.settings import PartSettings, PredictionSettings
from gbflow.runs.config.types import DataSpec
from gbflow.runs.steps.methods import Learners
from gbflow.runs.steps.parts import Pool
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph


@dataclass(frozen=True)
class Row:
    """A row of the sample, as a user would look it up."""

    id: str
    part: str
    line: int
    label: str  # the class that the model finds likeliest
    cells: list[str]


@dataclass(frozen=True)
class Fit:
    origin: str
    classes: list[str]
    starts: dict[str, int]  # how many rows come before each part
    sampled: int
    assessment: Assessment
    columns: list[str]
    column_notes: dict[str, str]
    notes: list[str]
    next: list[Row]
    suspects: list[Row]  # given labels that the others speak against


class Labelled(NamedTuple):
    ids: list[str]
    codes: Array
    probabilities: Array
    given: Array
    review: Array


def fit(
    settings: PredictionSettings,
    pool: Pool,
    data: Dataset,
    stored: StoredGraph,
    priors: PriorValues,
    kernels: KernelMatrices,
) -> tuple[Fit, memoryview]:
    """What the report needs of the fit, and the content of model.h5."""
    if len(data.classes) < 2:
        raise InputError(
            f"{data.origin}: the parts need labels of at least two classes. Check `label`, or "
            "get a first batch of rows to label from `gbflow classify` on one part."
        )
    learner = Learners(data, stored.restored(), priors, kernels)(settings["method"])
    labelling = label_all(learner, data.labelled, data.codes[data.labelled], len(data.classes))
    labelling.keep_given(data.labelled, data.codes[data.labelled])
    model = Predictor.fit(data.preparation, data.points, labelling, data.classes)
    if model.agreement is not None and model.agreement < FAITHFUL:
        warn(
            f"The parts are labelled from their attributes alone, which give only "
            f"{model.agreement:.0%} of the sample's rows the label that the fit gave them. "
            "So the accuracy may be lower than expected."
        )
    solution, count = labelling.solution, settings["next_labels"]
    asked = suggest_labels(learner, data.labelled, solution, labelling.probabilities, count).nodes
    suspects = suspect_labels(learner, solution)
    summary = Fit(
        origin=data.origin,
        classes=data.classes,
        starts=dict(zip(pool.rows, pool.starts, strict=True)),
        sampled=len(data.codes),
        assessment=labelling.assessment,
        columns=pool.table.names,
        column_notes=data.column_notes,
        notes=[*data.notes, *solution.notes],
        next=_rows(pool, data, asked, labelling.codes[asked]),
        suspects=_rows(pool, data, suspects.nodes, suspects.suggested),
    )
    return summary, model_bytes(model, labelling)


def label_part(settings: PartSettings, fitted: Fit, model: Predictor) -> Iterator[Labelled]:
    """A batch at a time. Rows without ids are numbered through all the parts."""
    assert model.preparation
    options, done = settings["data"], fitted.starts[settings["name"]]
    for table in read_batches(Path(options["table"]), options):
        verdicts = model.label(model.preparation.transform(table, options))
        codes, chances, review = verdicts.codes, verdicts.probabilities, verdicts.review
        known = _known(table, options, fitted.classes)
        given = known >= 0
        codes[given], review[given] = known[given], ""
        chances[given] = known[given, None] == np.arange(len(fitted.classes))
        numbers = map(str, range(done + 1, done + len(table) + 1))
        yield Labelled(
            model.preparation.schema.ids(table) or [*numbers], codes, chances, given, review
        )
        done += len(table)


def _known(table: Table, options: DataSpec, classes: list[str]) -> Array:
    """Each row's class, or -1. The sample held every label, so no other text is a class."""
    key = str if options.get("exact_classes") else spelling_free
    code_of = {key(name): code for code, name in enumerate(classes)}
    texts, which = factorize(table.strings(table.find(options["label"], "label")))
    return np.array([code_of.get(key(text), -1) for text in texts])[which]


def _rows(pool: Pool, data: Dataset, nodes: Array, codes: Array) -> list[Row]:
    table, parts, starts, names = pool.table, list(pool.rows), pool.starts, [*data.classes, ""]
    return [
        Row(
            id=data.ids[node] if data.ids else str(starts[facts["part"]] + facts["row"] + 1),
            part=parts[facts["part"]],
            line=int(facts["line"]),
            label=names[code],
            cells=table.row(node),
        )
        for node, code, facts in zip(nodes, codes, pool.sample.facts[nodes], strict=True)
    ]
