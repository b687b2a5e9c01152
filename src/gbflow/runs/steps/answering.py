"""Bringing the user's answers to a data set."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gbflow.data.columns.table import Table
from gbflow.data.dataset import Dataset
from gbflow.data.readers.tables.table import read_table
from gbflow.errors import InputError
from gbflow.labelling.answers import ledger
from gbflow.labelling.answers.answer import Answer
from gbflow.labelling.answers.merging import Answered, merge
from gbflow.labelling.answers.rows import Rows
from gbflow.runs.config.settings import DatasetSettings
from gbflow.runs.config.types import DataSpec
from gbflow.runs.datasets import loading
from gbflow.runs.datasets.user_data import dataset_of


def read_data(settings: DatasetSettings) -> tuple[Dataset, Table | None]:
    """The data set, and the table that it was made from."""
    if (table := _table(settings["data"])) is None:
        return loading.dataset(settings), None
    return replace(dataset_of(table, settings), origin=Path(table.origin).name), table


def with_answers(
    data: Dataset, table: Table | None, recorded: Sequence[Answer], options: DataSpec
) -> Answered:
    rows = Rows(data, table, Path(options["features"]) if "features" in options else None)
    return merge(data, rows, recorded, options.get("exact_classes", False))


def answered_from_files(data: Dataset, options: DataSpec, files: Sequence[str]) -> Answered:
    """For a job of the workflow, which has the data set but not the table's cells."""
    recorded = [answer for file in files for answer in ledger.read(Path(file))]
    return with_answers(data, _table(options), recorded, options)


def require_a_second_class(data: Dataset) -> None:
    """For a table's own labels. Answers may well be of one class at first."""
    if len(data.classes) == 1:
        raise InputError(
            f"{data.origin}: only one class, {data.classes[0]!r}, is labelled. "
            "Label at least one row of another class, or find one with gbflow label."
        )


def _table(options: DataSpec) -> Table | None:
    return read_table(Path(options["table"]), options) if "table" in options else None
