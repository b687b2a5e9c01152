"""The one fit for a table in parts, and the labelling of a part with it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from gbflow.arrays import Array
from gbflow.data.columns.strings import factorize, name_key, spelling_free
from gbflow.data.columns.table import Table
from gbflow.data.dataset import Dataset
from gbflow.data.label_sets import Form, marks_of
from gbflow.data.readers.tables.classes import label_texts
from gbflow.errors import InputError, warn
from gbflow.model.class_sets import ClassSets
from gbflow.model.fit import fit
from gbflow.model.predictor.model import FAITHFUL, Predictor
from gbflow.model.solution import Predictions
from gbflow.model.targets import Classes, Labels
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
    form: Form | None = None  # if a row may have several classes
    typed: list[str] = field(default_factory=list)  # with a form: each label as it was typed
    sets: list[str] = field(default_factory=list)  # and the set that it stands for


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
    target: Labels = Classes.of_codes(data.codes, data.classes)
    if data.several:
        target = ClassSets(len(data.codes), data.labelled, data.marks, np.array(data.class_names))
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
    labels, codes = fitted.coded
    shown = np.array([*labels, ""], dtype=object)
    summary = PartsFit(
        origin=data.origin,
        classes=data.class_names,
        starts=dict(zip(pool.rows, pool.starts, strict=True)),
        sampled=len(data.codes),
        assessment=fitted.assessment,
        columns=pool.table.names,
        column_notes=data.column_notes,
        notes=[*data.notes, *fitted.solution.notes],
        next=_rows(pool, data, asked, shown[codes[asked]]),
        suspects=_rows(pool, data, suspects.nodes, shown[suspects.suggested]),
        ways=pool.ways,
    )
    if data.several and data.label_column is not None:
        typed = pool.table.take(data.labelled).texts(data.label_column)
        sets = (data.classes[code] for code in data.codes[data.labelled])
        meant = dict(zip(map(spelling_free, typed), sets, strict=True))
        summary = replace(summary, form=data.several, typed=[*meant], sets=[*meant.values()])
    return summary, replace(fitted.saved(), form=data.several).to_bytes()


def label_part(settings: PartSettings, fitted: PartsFit, model: Predictor) -> Iterator[Labelled]:
    """A batch at a time. Rows without ids are numbered through all the parts."""
    assert model.preparation
    options, done = settings["data"], fitted.starts[settings["name"]]
    own = fitted.ways.get(settings["name"], {})
    for table in read_part(settings):
        ways = {name: own.get(name_key(name), "") for name in table.names}
        predictions = model.label(*model.preparation.encode(table, {**options, "ways": ways}))
        target = _given(table, options, fitted)
        target.keep_given(predictions)
        is_given = np.isin(np.arange(len(table)), target.nodes)
        numbers = map(str, range(done + 1, done + len(table) + 1))
        yield Labelled(model.preparation.schema.ids(table) or [*numbers], predictions, is_given)
        done += len(table)


def _given(table: Table, options: DataSpec, fitted: PartsFit) -> Labels:
    """The sample held every label, so no other text is one."""
    column, classes = table.find(options["label"], "label"), fitted.classes
    if fitted.form:
        texts, which = factorize(table.strings(column))
        meant = dict(zip(fitted.typed, fitted.sets, strict=True))
        labels = [meant.get(spelling_free(text), "") for text in texts]
        marks = marks_of(labels, classes) - np.array([[not label] for label in labels])
        return ClassSets.of_marks(marks[which], classes)
    key = str if options.get("exact_classes") else spelling_free
    code_of = {key(name): code for code, name in enumerate(classes)}
    texts, which = label_texts(table, column)
    return Classes.of_codes(np.array([code_of.get(key(t), -1) for t in texts])[which], classes)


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
