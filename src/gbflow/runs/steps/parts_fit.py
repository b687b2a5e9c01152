"""The one fit for a table in parts, and the labelling of a part with it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.strings import name_key, spelling_free
from gbflow.data.columns.table import Table
from gbflow.data.dataset import Dataset
from gbflow.data.readers.tables.classes import label_texts
from gbflow.errors import InputError, warn
from gbflow.model.fit import fit
from gbflow.model.predictor.model import FAITHFUL, Predictor
from gbflow.model.solution import Predictions
from gbflow.model.targets import Classes
from gbflow.model.trust.assessment import Assessment
from gbflow.runs.config.settings import PartSettings, PredictionSettings
from gbflow.runs.config.types import DataSpec
from gbflow.runs.datasets.part_files import read_part
from gbflow.runs.datasets.part_ways import Ways
from gbflow.runs.steps.methods import Models
from gbflow.runs.steps.parts import Pool
from gbflow.runs.steps.records import KernelMatrices, PriorValues, StoredGraph


@dataclass(frozen=True)
class PartRow:
    """A row of the sample, as a user would look it up."""

    id: str
    part: str
    line: int
    label: str  # the class that the model finds likeliest
    cells: list[str]


@dataclass(frozen=True)
class PartsFit:
    origin: str
    classes: list[str]
    starts: dict[str, int]  # how many rows come before each part
    sampled: int
    assessment: Assessment
    columns: list[str]
    column_notes: dict[str, str]
    notes: list[str]
    next: list[PartRow]
    suspects: list[PartRow]  # given labels that the others speak against
    ways: dict[str, Ways] = field(default_factory=dict)  # by part


class Labelled(NamedTuple):
    ids: list[str]
    predictions: Predictions
    given: Array  # whether each row has a label of its own


def fit_parts(
    settings: PredictionSettings,
    pool: Pool,
    data: Dataset,
    stored: StoredGraph,
    priors: PriorValues,
    kernels: KernelMatrices,
) -> tuple[PartsFit, memoryview]:
    """What the report needs of the fit, and the content of model.h5."""
    if len(data.classes) < 2:
        raise InputError(
            f"{data.origin}: the parts need labels of at least two classes. Check `label`, or "
            "get a first batch of rows to label from `gbflow classify` on one part."
        )
    target = Classes.of_codes(data.codes, data.classes)
    fitted = fit(Models(data, stored.restored(), priors, kernels)(settings["method"]), target)
    assert fitted.solution and fitted.assessment
    model = fitted.predictor
    if model.agreement is not None and model.agreement < FAITHFUL:
        warn(
            f"The parts are labelled from their attributes alone, which give only "
            f"{model.agreement:.0%} of the sample's rows the label that the fit gave them. "
            "So the accuracy may be lower than expected."
        )
    asked, suspects = fitted.questions(settings["next_labels"]).nodes, fitted.suspects()
    summary = PartsFit(
        origin=data.origin,
        classes=data.classes,
        starts=dict(zip(pool.rows, pool.starts, strict=True)),
        sampled=len(data.codes),
        assessment=fitted.assessment,
        columns=pool.table.names,
        column_notes=data.column_notes,
        notes=[*data.notes, *fitted.solution.notes],
        next=_rows(pool, data, asked, target.show(fitted.labels[asked])),
        suspects=_rows(pool, data, suspects.nodes, target.show(suspects.suggested)),
        ways=pool.ways,
    )
    return summary, fitted.saved().to_bytes()


def label_part(settings: PartSettings, fitted: PartsFit, model: Predictor) -> Iterator[Labelled]:
    """A batch at a time. Rows without ids are numbered through all the parts."""
    assert model.preparation
    options, done = settings["data"], fitted.starts[settings["name"]]
    own = fitted.ways.get(settings["name"], {})
    for table in read_part(settings):
        ways = {name: own.get(name_key(name), "") for name in table.names}
        predictions = model.label(*model.preparation.encode(table, {**options, "ways": ways}))
        known = _known(table, options, fitted.classes)
        Classes.of_codes(known, fitted.classes).keep_given(predictions)
        numbers = map(str, range(done + 1, done + len(table) + 1))
        yield Labelled(model.preparation.schema.ids(table) or [*numbers], predictions, known >= 0)
        done += len(table)


def _known(table: Table, options: DataSpec, classes: list[str]) -> Array:
    """Each row's class, or -1. The sample held every label, so no other text is a class."""
    key = str if options.get("exact_classes") else spelling_free
    code_of = {key(name): code for code, name in enumerate(classes)}
    texts, which = label_texts(table, table.find(options["label"], "label"))
    return np.array([code_of.get(key(text), -1) for text in texts])[which]


def _rows(pool: Pool, data: Dataset, nodes: Array, labels: Array) -> list[PartRow]:
    table, parts, starts = pool.table, list(pool.rows), pool.starts
    return [
        PartRow(
            id=data.ids[node] if data.ids else str(starts[facts["part"]] + facts["row"] + 1),
            part=parts[facts["part"]],
            line=int(facts["line"]),
            label=label,
            cells=table.row(node),
        )
        for node, label, facts in zip(nodes, labels, pool.sample.facts[nodes], strict=True)
    ]
