"""Bringing the user's answers to a data set."""

from dataclasses import replace
from pathlib import Path

from gbflow.data.columns.table import Table
from gbflow.data.dataset import Dataset
from gbflow.data.readers.tables.table import read_table
from gbflow.errors import InputError
from gbflow.labelling.answers import ledger
from gbflow.labelling.answers.class_list import read_class_list
from gbflow.labelling.answers.gathering import from_file
from gbflow.labelling.answers.merging import Answered
from gbflow.labelling.answers.record import Record
from gbflow.labelling.answers.rows import Rows
from gbflow.runs.config.settings import AnswerSettings, DatasetSettings
from gbflow.runs.config.types import DataSpec
from gbflow.runs.datasets import loading
from gbflow.runs.datasets.user_data import dataset_of


def read_data(settings: DatasetSettings) -> tuple[Dataset, Table | None]:
    """The data set, and the table that it was made from."""
    if (table := _table(settings["data"])) is None:
        return loading.dataset(settings), None
    return replace(dataset_of(table, settings), origin=Path(table.origin).name), table


def record_for(
    data: Dataset, table: Table | None, options: DataSpec, said: AnswerSettings
) -> Record:
    """An empty record, which knows the classes that were named in advance."""
    rows = Rows(data, table, Path(options["features"]) if "features" in options else None)
    exact = options.get("exact_classes", False)
    declared = (
        read_class_list(Path(said["classes"]), rows.label, exact) if "classes" in said else {}
    )
    if data.several and not declared:
        declared = dict.fromkeys(data.several.columns, "")
    if "find" in said and not declared:
        declared = {said["find"]: ""}
    return Record(data, rows, exact, declared)


def answered_from_files(data: Dataset, options: DataSpec, said: AnswerSettings) -> Answered:
    """For a job of the workflow, which has the data set but not the table's cells."""
    events = ledger.read(Path(said["record"])) if "record" in said else []
    for file in said.get("brought", ()):
        events += from_file(Path(file), file, events)
    record = record_for(data, _table(options), options, said)
    record.load(events, said.get("rename", {}))
    return record.answered


def require_a_second_class(data: Dataset) -> None:
    """For a table's own labels. Answers may well be of one class at first."""
    if len(data.classes) == 1 and not data.several:
        raise InputError(
            f"{data.origin}: only one class, {data.classes[0]!r}, is labelled. "
            "Label at least one row of another class, or find one with gbflow label."
        )


def _table(options: DataSpec) -> Table | None:
    return read_table(Path(options["table"]), options) if "table" in options else None
