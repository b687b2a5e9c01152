"""Running a sentence encoder ahead of the jobs that need its vectors, which then find them kept."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, cast

from gbflow import progress
from gbflow.data.columns.column import Kind
from gbflow.data.columns.table import Table
from gbflow.data.coordinates import text
from gbflow.data.coordinates.grouping import related_texts
from gbflow.data.coordinates.preparation import Preparation
from gbflow.data.coordinates.sentences.vectors import Sentences
from gbflow.data.readers.tables.selection import select
from gbflow.errors import GBFlowWarning
from gbflow.runs.config.settings import DatasetSettings, PartSettings
from gbflow.runs.config.types import DataSpec
from gbflow.runs.datasets.part_files import read_part
from gbflow.runs.steps.parts import Pool

LINES = 10  # of progress in a job's output


def encode_table(settings: DatasetSettings, table: Table) -> Sentences:
    data = settings["data"]
    sentences = Sentences.named(data["encoder"])
    priors = {table.find(prior["column"], "prior"): "" for prior in settings["columns"].values()}
    # The data set's job tells what there is to tell of the columns.
    with warnings.catch_warnings(action="ignore", category=GBFlowWarning), _progress_in_lines():
        columns = select(table, data, table.find(data["label"], "label"), priors).columns
        for group in related_texts([column for column in columns if column.kind is Kind.TEXT]):
            text.fit(group, text.Options(sentences, data.get("keep_passages", False)))
    return sentences


def encode_sample(settings: DatasetSettings, pool: Pool) -> Sentences:
    with_ways = cast(DataSpec, {**settings["data"], "ways": pool.ways_of_rows})
    return encode_table({**settings, "data": with_ways}, pool.table)


def encode_part(settings: PartSettings, preparation: Preparation) -> None:
    fields = tuple(field for field in preparation.schema.fields if field.kind is Kind.TEXT)
    parts = text.using(preparation.encoder.parts, settings["data"]["encoder"])
    with _progress_in_lines():
        for table in read_part(settings):
            text.remember(parts, replace(preparation.schema, fields=fields).columns(table))


@contextmanager
def _progress_in_lines() -> Iterator[None]:
    def show(items: Sequence[Any], description: str) -> Iterator[Any]:
        for done, item in enumerate(items):
            if len(items) >= LINES and not done % (len(items) // LINES):
                print(f"{description}: {done / len(items):.0%}", file=sys.stderr)
            yield item

    token = progress.display.set(show)
    try:
        yield
    finally:
        progress.display.reset(token)
